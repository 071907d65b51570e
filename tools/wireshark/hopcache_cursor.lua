-- A cursor walks one message, adds what it reads to the tree and gathers the Info column.

---@class Cursor
---@field buffer Tvb
---@field fields table<string, ProtoField>
---@field now number the frame's time
---@field at integer
---@field tree TreeItem
---@field name? string the type of the message
---@field flags integer
---@field flags_item TreeItem
---@field hops integer
---@field info string[]
local Cursor = {}
Cursor.__index = Cursor

---@param buffer Tvb
---@param tree TreeItem
---@param fields table<string, ProtoField>
---@param pinfo Pinfo
---@return Cursor
function Cursor.new(buffer, tree, fields, pinfo)
    return setmetatable({ buffer = buffer, at = 0, tree = tree, fields = fields, info = {},
        now = pinfo.abs_ts }, Cursor)
end

-- Counts the bytes that were sent, even if the capture kept only the frame's start.
---@return integer
function Cursor:left()
    return self.buffer:reported_len() - self.at
end

-- Adds the next bytes as a field. `value` overrides what Wireshark would read from them.
---@param name string
---@param length integer
---@return TvbRange, TreeItem
function Cursor:take(name, length, value)
    local range = self.buffer(self.at, length)
    self.at = self.at + length
    if value ~= nil then
        return range, self.tree:add(self.fields[name], range, value)
    end
    return range, self.tree:add(self.fields[name], range)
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

-- `width` bits, `offset` bits past the cursor, which stays where it is.
---@param offset integer
---@param width integer at most 32
---@return integer, TvbRange the value, and the bytes that hold it
function Cursor:bits(offset, width)
    if width == 0 then
        return 0, self.buffer(self.at - 1, 1)
    end
    local range = self.buffer(self.at + math.floor(offset / 8), math.ceil((offset % 8 + width) / 8))
    local value = 0
    for i = 0, range:len() - 1 do
        value = value * 256 + range(i, 1):uint()
    end
    return math.floor(value / 2 ^ (-(offset + width) % 8) % 2 ^ width), range
end

---@param name string
---@param offset integer
---@param width integer
---@return integer, TreeItem
function Cursor:packed(name, offset, width)
    local value, range = self:bits(offset, width)
    return value, self.tree:add(self.fields[name], range, value)
end

-- All that is left, as one field.
---@param name string
function Cursor:rest(name)
    if self.at < self.buffer:len() then
        self:take(name, self.buffer:len() - self.at)
    end
    self.at = self.buffer:reported_len()
end

-- A field that is worked out, and has no bytes of its own.
---@param name string
function Cursor:derive(name, value)
    self.tree:add(self.fields[name], value):set_generated()
end

-- Shows one bit of the message's flags as a field.
---@param name string
function Cursor:flag(name)
    self.flags_item:add(self.fields[name], self.buffer(2, 1))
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

return Cursor
