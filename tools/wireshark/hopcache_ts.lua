-- TS reports, beacons, location reports and validity information. docs/invalidation.md has the
-- layouts.

local TS_REPORT, GEOCAST = 0x01, 0x01 -- the flag of an ir, and of a location-ir
local NOTE_BYTES = 13
local CELL, VECTOR, GROUP_VECTOR, NUMBER = 1, 2, 3, 4

-- Fields of any width, most significant bit first.

---@class Bits
---@field cursor Cursor
---@field at integer
---@field finish integer
local Bits = {}
Bits.__index = Bits

-- Takes the bytes that hold the next `count` bits off the cursor.
---@param cursor Cursor
---@param count integer
---@return Bits
function Bits.new(cursor, count)
    local at = 8 * cursor.at
    cursor.at = cursor.at + math.ceil(count / 8)
    return setmetatable({ cursor = cursor, at = at, finish = at + count }, Bits)
end

---@param width integer
---@return number, TvbRange the value, and the bytes that it touches
function Bits:read(width)
    assert(self.at + width <= self.finish, "the bits end early")
    local skip = self.at % 8
    local first = math.floor(self.at / 8)
    local range = width > 0 and self.cursor.buffer(first, math.ceil((skip + width) / 8))
        or self.cursor.buffer(0, 0)
    local value = 0
    for done = 0, width - 1, 16 do
        local step = math.min(16, width - done)
        value = value * 2 ^ step + range:bitfield(skip + done, step)
    end
    self.at = self.at + width
    return value, range
end

---@param name string
---@param width integer
---@param divisor? number
function Bits:take(name, width, divisor)
    local value, range = self:read(width)
    self.cursor.tree:add(self.cursor.fields[name], range, value / (divisor or 1))
end

-- The length of the next run: its Elias gamma code, less one.
---@return number
function Bits:run()
    local zeros = 0
    while self:read(1) == 0 do
        zeros = zeros + 1
    end
    return 2 ^ zeros + self:read(zeros) - 1
end

-- The places whose bit is set, as "7-9, 12".
---@param bits Bits
---@param is_compressed boolean
---@return string
local function places_of(bits, is_compressed)
    local spans, place, is_set = {}, 0, false
    while bits.at < bits.finish do
        local length = 1
        if is_compressed then
            length = bits:run()
        else
            is_set = bits:read(1) == 1
        end
        local last = spans[#spans]
        if is_set and last and last.to == place - 1 then
            last.to = place + length - 1
        elseif is_set then
            spans[#spans + 1] = { from = place, to = place + length - 1 }
        end
        place, is_set = place + length, not is_set
    end
    for i, span in ipairs(spans) do
        spans[i] = string.format(span.from == span.to and "%d" or "%d-%d", span.from, span.to)
    end
    return table.concat(spans, ", ")
end

---@param protocol Protocol
return function(protocol)
    local field, parts, messages = protocol.field, protocol.parts, protocol.messages

    -- Reports and beacons.

    field("bool", "ts_report", "TS report", 8, nil, TS_REPORT)
    field("bool", "is_geocast", "Geocast", 8, nil, GEOCAST)
    field("uint32", "cell", "Cell")
    field("double", "report_time", "Time of the report (s)")
    field("double", "report_since", "Lists updates since (s)")
    field("uint32", "entries", "Entries in the whole report")
    field("uint32", "first_entry", "First entry of this part")
    field("uint8", "entry_width", "Bits in an item or a scope number")
    field("uint16", "entries_here", "Entries in this part")
    field("uint32", "updated_item", "Updated item")
    field("double", "timestamp", "Updated at (s)")
    field("uint32", "scope_number", "Scope number")

    ---@param cursor Cursor
    ---@param noun string
    ---@return integer, integer how many entries follow, and their width
    local function report_part(cursor, noun)
        local total = cursor:uint("entries", 4)
        local first = cursor:uint("first_entry", 4)
        local width = cursor:uint("entry_width", 1)
        local count = cursor:uint("entries_here", 2)
        if count == total then
            cursor:say("%d %s%s", total, noun, total == 1 and "" or "s")
        else
            cursor:say("%ss %d-%d of %d", noun, first + 1, first + count, total)
        end
        return count, width
    end

    ---@param cursor Cursor
    local function ts_report(cursor)
        cursor:flag("ts_report")
        cursor:say("TS report of %g s", cursor:time("report_time"))
        cursor:time("report_since")
        local count, width = report_part(cursor, "update")
        local bits = Bits.new(cursor, count * (width + 64))
        for _ = 1, count do
            bits:take("updated_item", width)
            bits:take("timestamp", 64, 1e9)
        end
        cursor:say("hop %d", cursor.hops)
    end

    ---@param cursor Cursor
    local function location_report(cursor)
        cursor:flag("is_geocast")
        if cursor:has_flag(GEOCAST) then
            parts.geocast(cursor)
        end
        cursor:time("report_time")
        cursor:say("cell %d", cursor:uint("cell", 4))
        local count, width = report_part(cursor, "scope number")
        local bits = Bits.new(cursor, count * width)
        for _ = 1, count do
            bits:take("scope_number", width)
        end
    end

    local scoped_report = messages[7].read
    messages[7].read = function(cursor)
        return (cursor:has_flag(TS_REPORT) and ts_report or scoped_report)(cursor)
    end
    messages[8] = { name = "beacon", read = function(cursor)
        cursor:say("cell %d", cursor:uint("cell", 4))
    end }
    messages[20] = { name = "location-ir", read = location_report }

    -- The note in a request.

    field("double", "checked", "Latest report heard (s)")
    field("bool", "has_numbers", "Has the cell's scope numbers")

    function parts.asker_note(cursor, length)
        if length == NOTE_BYTES then
            cursor:time("checked")
            cursor:take("cell", 4)
            cursor:take("has_numbers", 1)
        end
    end

    -- Validity information, at the end of a descriptor.

    field("uint8", "form", "Form", base.DEC, { "NSI", "BVC", "GBVC", "ISI" }, 0xf0)
    field("bool", "compressed", "Compressed")
    field("uint32", "group", "Group")
    field("bytes", "vector", "Vector")
    field("string", "valid_in", "Bits that are set")
    field("uint32", "distribution", "Scope distribution")

    function parts.validity(cursor, length)
        local finish = cursor.at + length
        local first = cursor:uint("form", 1)
        local form, flag, padding = math.floor(first / 16), first % 16 >= 8, first % 8
        if form == CELL or (form == NUMBER and flag) then
            cursor:take("cell", 4)
        elseif form == GROUP_VECTOR then
            cursor:take("group", 4)
        end
        if form == NUMBER then
            local width = cursor:uint("entry_width", 1)
            local bits = Bits.new(cursor, 8 * (finish - cursor.at) - padding)
            bits:take("distribution", bits.finish - bits.at - width)
            bits:take("scope_number", width)
        elseif form == VECTOR or form == GROUP_VECTOR then
            cursor:derive("compressed", flag)
            if cursor.at < finish then
                cursor.tree:add(cursor.fields.vector, cursor.buffer(cursor.at, finish - cursor.at))
            end
            local bits = Bits.new(cursor, 8 * (finish - cursor.at) - padding)
            cursor:derive("valid_in", places_of(bits, flag))
        end
        assert(cursor.at == finish, "the validity information has an unknown form")
    end
end
