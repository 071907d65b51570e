-- Wireshark dissector for hopcache's cache messages and flows. docs/wire-format.md has the layouts.
--
--     wireshark -X lua_script:hopcache.lua run.pcap
--
-- One query's frames, from request to last reply:  hopcache.query == 12000000034

local CACHE_PORT, FLOWS_PORT = 6464, 6465
local WIRE_VERSION = 1

local hopcache = Proto("hopcache", "hopcache cache protocol")

local fields = {}

---@param kind string the name of a ProtoField constructor
---@param name string
---@param label string
local function field(kind, name, label, ...)
    fields[name] = ProtoField[kind]("hopcache." .. name, label, ...)
end

local malformed = ProtoExpert.new("hopcache.malformed", "Malformed cache message",
    expert.group.MALFORMED, expert.severity.ERROR)
local unknown = ProtoExpert.new("hopcache.unknown", "Message of a later hopcache",
    expert.group.UNDECODED, expert.severity.WARN)

-- A cursor walks one message, adds what it reads to the tree and gathers the Info column.

---@class Cursor
---@field buffer Tvb
---@field at integer
---@field tree TreeItem
---@field flags integer
---@field hops integer
---@field info string[]
local Cursor = {}
Cursor.__index = Cursor

---@return integer
function Cursor:left()
    return self.buffer:len() - self.at
end

-- Adds the next bytes as a field. `value` overrides what Wireshark would read from them.
---@param name string
---@param length integer
---@return TvbRange, TreeItem
function Cursor:take(name, length, value)
    local range = self.buffer(self.at, length)
    self.at = self.at + length
    if value ~= nil then
        return range, self.tree:add(fields[name], range, value)
    end
    return range, self.tree:add(fields[name], range)
end

---@param name string
---@param length integer
---@return integer
function Cursor:uint(name, length)
    return (self:take(name, length)):uint()
end

---@param name string
---@return string
function Cursor:address(name)
    return tostring((self:take(name, 4)):ipv4())
end

-- Nanoseconds since the start of the run, shown in seconds. All bits set means never.
---@param name string
---@return number
function Cursor:time(name)
    local is_never = self.buffer(self.at, 4):uint() == 0xffffffff
    local seconds = is_never and math.huge or self.buffer(self.at, 8):uint64():tonumber() / 1e9
    local _, item = self:take(name, 8, seconds)
    if is_never then
        item:append_text(" (never)")
    end
    return seconds
end

-- Millimetres, shown in metres.
---@param name string
---@return number
function Cursor:metres(name)
    local metres = self.buffer(self.at, 4):int() / 1000
    self:take(name, 4, metres)
    return metres
end

-- Runs `read` with its fields under a heading of their own.
---@param label string
---@param read fun(cursor: Cursor)
function Cursor:group(label, read)
    local outer, start = self.tree, self.at
    self.tree = outer:add(self.buffer(start, math.min(1, self:left())), label)
    read(self)
    self.tree:set_len(self.at - start)
    self.tree = outer
end

---@param format string
function Cursor:say(format, ...)
    self.info[#self.info + 1] = string.format(format, ...)
end

---@param mask integer one bit
---@return boolean
function Cursor:has_flag(mask)
    return math.floor(self.flags / mask) % 2 == 1
end

-- The start of every message.

field("uint8", "version", "Version")
field("string", "type", "Type")
field("uint8", "flags", "Flags", base.HEX)
field("uint8", "hops", "Hops")
field("bool", "from_server", "From a server", 8, nil, 0x01)
field("bool", "redirected", "Redirected toward a cache", 8, nil, 0x02)
field("bool", "path_lost", "Path lost, so routed", 8, nil, 0x04)

---@param cursor Cursor
local function common_flags(cursor)
    for _, name in ipairs({ "from_server", "redirected", "path_lost" }) do
        cursor.flags_item:add(fields[name], cursor.buffer(2, 1))
    end
end

-- The parts that messages share.

field("uint32", "item", "Item")
field("uint64", "query", "Query")
field("uint32", "requester", "Requester (node number)")
field("double", "issued", "Issued (s)")
field("double", "age", "Time since the query was issued (s)")
field("uint8", "attempt", "Attempt")
field("uint8", "path_length", "Nodes in the path")
field("ipv4", "path", "Path")
field("double", "x", "x (m from the area's origin)")
field("double", "y", "y (m from the area's origin)")
field("uint8", "note_length", "Note length")
field("bytes", "note", "Note")

---@param cursor Cursor
local function query_part(cursor)
    local range = cursor:take("query", 8)
    local id = range:uint64()
    cursor.tree:add(fields.requester, range, (id / 1000000000):tonumber()):set_generated()
    local issued = cursor:time("issued")
    cursor.tree:add(fields.age, cursor.now - issued):set_generated()
    cursor:say("query %s", tostring(id))
    local attempt = cursor:uint("attempt", 1)
    if attempt > 1 then
        cursor:say("attempt %d", attempt)
    end
    cursor:say("hop %d", cursor.hops)
end

---@param cursor Cursor
local function path(cursor)
    for _ = 1, cursor:uint("path_length", 1) do
        cursor:address("path")
    end
end

---@param cursor Cursor
local function position(cursor)
    cursor:metres("x")
    cursor:metres("y")
end

---@param cursor Cursor
---@param read? fun(cursor: Cursor, length: integer) for a note whose layout is known
local function note(cursor, read)
    local length = cursor:uint("note_length", 1)
    local finish = cursor.at + length
    if length > 0 and read then
        read(cursor, length)
    end
    if cursor.at < finish then
        cursor:take("note", finish - cursor.at)
    end
end

---@param cursor Cursor
local function asker(cursor)
    cursor:group("Requester's place", function()
        position(cursor)
        note(cursor)
    end)
end

-- Request, ack, confirm and validate.

field("ipv4", "server", "Server")
field("bool", "holds", "Holds a value already")
field("uint32", "scope", "Scope")
field("uint32", "data_version", "Version of the value")
field("uint32", "descriptor_length", "Descriptor length")
field("uint8", "gaps", "Gaps")
field("uint32", "gap_from", "Missing from byte")
field("uint32", "gap_to", "Missing up to byte")

---@param cursor Cursor
local function ask(cursor)
    common_flags(cursor)
    cursor:say("item %d", cursor:uint("item", 4))
    query_part(cursor)
    path(cursor)
    cursor:address("server")
    asker(cursor)
    if cursor:uint("holds", 1) ~= 0 then
        cursor:uint("scope", 4)
        cursor:say("has version %d", cursor:uint("data_version", 4))
        cursor:uint("descriptor_length", 4)
        for _ = 1, cursor:uint("gaps", 1) do
            local from = cursor:uint("gap_from", 4)
            cursor:say("lacks %d-%d", from, cursor:uint("gap_to", 4) - 1)
        end
    end
    if cursor:has_flag(0x02) then
        cursor:say("redirected")
    end
end

-- Descriptors: where a value is valid.

field("uint8", "shape", "Shape", base.DEC, { [0] = "none", "circle", "polygon" })
field("double", "radius", "Radius (m)")
field("uint16", "vertices", "Vertices")
field("bytes", "validity", "Validity information")
field("bytes", "descriptor_part", "Part of the descriptor")

---@param cursor Cursor
---@param length integer
local function validity(cursor, length)
    cursor:take("validity", length)
end

---@param cursor Cursor
---@param length integer
local function descriptor(cursor, length)
    local finish = cursor.at + length
    local shape = cursor:uint("shape", 1)
    if shape == 1 then
        position(cursor)
        cursor:metres("radius")
    elseif shape == 2 then
        for _ = 1, cursor:uint("vertices", 2) do
            position(cursor)
        end
    end
    if cursor.at < finish then
        validity(cursor, finish - cursor.at)
    end
end

-- Reply and valid.

field("ipv4", "holder", "Holder")
field("uint32", "size", "Size of the item")
field("double", "expiry", "Expires (s)")
field("double", "updated", "Updated (s)")
field("double", "as_of", "Known current as of (s)")
field("float", "update_rate", "Update rate (1/s)")
field("uint32", "offset", "Offset")
field("uint32", "length", "Bytes in this segment")
field("bytes", "data", "Data")

---@param cursor Cursor
---@param read_note? fun(cursor: Cursor, length: integer)
local function segment(cursor, read_note)
    local holder = cursor:address("holder")
    cursor:say("from %s %s", cursor:has_flag(0x01) and "server" or "cache", holder)
    cursor:uint("scope", 4)
    cursor:uint("data_version", 4)
    local size = cursor:uint("size", 4)
    local descriptor_length = cursor:uint("descriptor_length", 4)
    cursor:time("expiry")
    cursor:time("updated")
    cursor:time("as_of")
    cursor:take("update_rate", 4)
    note(cursor, read_note)
    local offset = cursor:uint("offset", 4)
    local length = cursor:left()
    if length == 0 then
        return
    end
    cursor.tree:add(fields.length, length):set_generated()
    cursor:say("bytes %d-%d of %d", offset, offset + length - 1, descriptor_length + size)

    local part = math.min(length, descriptor_length - offset)
    if part > 0 and part == descriptor_length then
        cursor:group("Descriptor", function() descriptor(cursor, part) end)
    elseif part > 0 then
        cursor:take("descriptor_part", part)
    end
    if cursor:left() > 0 then
        cursor:take("data", cursor:left())
    end
end

---@param cursor Cursor
local function answer(cursor)
    common_flags(cursor)
    cursor:say("item %d", cursor:uint("item", 4))
    query_part(cursor)
    path(cursor)
    segment(cursor)
    if cursor:has_flag(0x04) then
        cursor:say("routed")
    end
end

-- What precedes the body of a message that is geocast. docs/geocast.md has the layout.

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
        cursor:group("Sender's place", position)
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
        cursor:group("Bound for", function() descriptor(cursor, length) end)
    end)
end

-- An invalidation report of scoped-ir.

---@param cursor Cursor
local function scoped_report(cursor)
    geocast(cursor)
    cursor:say("item %d", cursor:uint("item", 4))
    local scope = cursor:uint("scope", 4)
    cursor:say(scope == 0xffffffff and "every scope" or "scope %d", scope)
    cursor:say("now version %d", cursor:uint("data_version", 4))
end

-- The messages, by their number on the wire.

---@type table<integer, {name: string, read: fun(cursor: Cursor)}>
local messages = {
    [1] = { name = "request", read = ask },
    [2] = { name = "ack", read = ask },
    [3] = { name = "confirm", read = ask },
    [4] = { name = "reply", read = answer },
    [5] = { name = "validate", read = ask },
    [6] = { name = "valid", read = answer },
    [7] = { name = "ir", read = scoped_report },
}

---@param cursor Cursor
---@return string the message's name
local function read_message(cursor)
    local version = cursor:uint("version", 1)
    local message = version == WIRE_VERSION and messages[cursor.buffer(1, 1):uint()]
    if not message then
        cursor.tree:add_proto_expert_info(unknown)
        return "unknown"
    end
    cursor:take("type", 1, message.name)
    local flags, flags_item = cursor:take("flags", 1)
    cursor.flags, cursor.flags_item = flags:uint(), flags_item
    cursor.hops = cursor:uint("hops", 1)
    message.read(cursor)
    assert(cursor:left() == 0, "bytes are left over")
    return message.name
end

function hopcache.dissector(buffer, pinfo, root)
    local tree = root:add(hopcache, buffer())
    local cursor = setmetatable({ buffer = buffer, at = 0, tree = tree, info = {},
        now = pinfo.abs_ts }, Cursor)
    local is_read, name = pcall(read_message, cursor)
    if not is_read then
        tree:add_proto_expert_info(malformed, "Malformed cache message: " .. tostring(name))
        name = "malformed"
    end
    tree:append_text(", " .. name)
    pinfo.cols.protocol = "hopcache"
    pinfo.cols.info = string.format("%-8s %s", name, table.concat(cursor.info, ", "))
    return buffer:len()
end

hopcache.fields = fields
hopcache.experts = { malformed, unknown }
DissectorTable.get("udp.port"):add(CACHE_PORT, hopcache)
