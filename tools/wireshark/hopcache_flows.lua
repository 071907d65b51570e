-- The packets of constant-rate flows. They are a protocol of their own, hopcache_flow, so that the
-- filter `hopcache` shows cache messages alone.

local FLOWS_PORT = 6465
local NUMBER_BYTES, TIME_BYTES = 4, 8

---@param Cursor Cursor
return function(Cursor)
    local flow = Proto("hopcache_flow", "hopcache constant-rate flow")
    local fields = {
        number = ProtoField.uint32("hopcache_flow.number", "Number in its flow"),
        sent = ProtoField.double("hopcache_flow.sent", "Sent (s)"),
        age = ProtoField.double("hopcache_flow.age", "Time since it was sent (s)"),
        data = ProtoField.bytes("hopcache_flow.data", "Data"),
    }

    function flow.dissector(buffer, pinfo, root)
        local cursor = Cursor.new(buffer, root:add(flow, buffer()), fields, pinfo)
        if buffer:len() >= NUMBER_BYTES then
            cursor:say("packet %d", cursor:uint("number", NUMBER_BYTES))
        end
        if buffer:len() >= NUMBER_BYTES + TIME_BYTES then
            local age = cursor.now - cursor:time("sent")
            cursor:derive("age", age)
            cursor:say("sent %.3f ms ago", 1e3 * math.max(age, 0))
        end
        cursor:say("%d bytes", buffer:reported_len())
        cursor:rest("data")
        pinfo.cols.protocol = "flow"
        pinfo.cols.info = table.concat(cursor.info, ", ")
        return buffer:len()
    end

    flow.fields = fields
    DissectorTable.get("udp.port"):add(FLOWS_PORT, flow)
end
