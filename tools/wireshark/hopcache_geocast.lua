-- What precedes the body of a message that is geocast, and the report of scoped-ir.

---@param protocol Protocol
return function(protocol)
    local field, parts = protocol.field, protocol.parts

    field("ipv4", "geocast.origin", "Origin")
    field("uint32", "geocast.number", "Number at its origin")
    field("uint8", "geocast.attempt", "Sender's attempt")
    field("uint8", "geocast.detour_hops", "Hops left of a detour")
    field("double", "geocast.dead_end", "Distance of the dead end from the shape (m)")
    field("int8", "geocast.image_x", "Shape moved by area widths")
    field("int8", "geocast.image_y", "Shape moved by area heights")
    field("uint16", "geocast.shape_length", "Shape length")

    ---@param cursor Cursor
    local function geocast(cursor)
        cursor:group("Geocast", function()
            cursor:address("geocast.origin")
            cursor:say("geocast %d hop %d", cursor:uint("geocast.number", 4), cursor.hops)
            cursor:group("Sender's place", parts.position)
            local attempt = cursor:uint("geocast.attempt", 1)
            if attempt > 1 then
                cursor:say("attempt %d", attempt)
            end
            if cursor:uint("geocast.detour_hops", 1) > 0 then
                cursor:say("detour")
            end
            cursor:metres("geocast.dead_end")
            cursor:take("geocast.image_x", 1)
            cursor:take("geocast.image_y", 1)
            local length = cursor:uint("geocast.shape_length", 2)
            cursor:group("Bound for", function() parts.descriptor(cursor, length) end)
        end)
    end

    ---@param cursor Cursor
    local function scoped_report(cursor)
        geocast(cursor)
        cursor:say("item %d", cursor:uint("item", 4))
        local scope = cursor:uint("scope", 4)
        cursor:say(scope == 0xffffffff and "every scope" or "scope %d", scope)
        cursor:say("now version %d", cursor:uint("data_version", 4))
    end

    parts.geocast, parts.scoped_report = geocast, scoped_report
end
