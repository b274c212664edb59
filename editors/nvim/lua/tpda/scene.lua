-- A reply to `tpda/simulate` as the lines of a split. docs/protocol.md describes its fields.

---@class tpda.Scene
---@field history string
---@field length integer
---@field at integer
---@field skipped integer
---@field steps tpda.Step[]
---@field message? string
---@field refused boolean
---@field starts { process?: string, chosen: integer, states: tpda.State[] }[]
---@field wait { text: string, delays: tpda.Window }
---@field options tpda.Option[]
---@field blocked tpda.Rule[]
---@field complete boolean

---@class tpda.Step
---@field delay string
---@field time string
---@field rules tpda.Rule[]
---@field states tpda.State[]
---@field clocks { name: string, value: string }[]
---@field ints { name: string, value: integer, text?: string }[]
---@field stack { symbol: string, age: string }[]
---@field depth integer

---@class tpda.Option
---@field id string
---@field text string
---@field rules tpda.Rule[]
---@field effect string
---@field delays tpda.Window
---@field when string
---@field earliest string
---@field values { name: string, window: tpda.Window, default: string }[]

---@alias tpda.Rule { text: string, range: lsp.Range }
---@alias tpda.State { id: integer, name: string, range: lsp.Range }
---@alias tpda.Window { low: string, high?: string, text: string }

---@class tpda.SceneLine: tpda.Line
---@field option? tpda.Option
---@field step? integer its place in the history

local KEYS = '<CR> take  d delay  w wait  r random  u back  <C-R> forward  g? more'

--- How many values of one kind are shown, unless the user asks for all.
local MAX_VALUES = 12

--- How many steps after the present one are listed. More would push that out of sight.
local MAX_AHEAD = 3

--- The widest column of names. A longer name pushes on only its own line.
local MAX_COLUMN = 36

local M = {}

---@param items { range: lsp.Range }[]
---@return lsp.Range[]
local function ranges(items)
  return vim.tbl_map(function(item)
    return item.range
  end, items)
end

--- A line from pieces of text, each perhaps with a highlight.
---@param pieces [string, string?][]
---@param line? table its other fields
---@return tpda.SceneLine
local function compose(pieces, line)
  local texts, paint, length = {}, {}, 0
  for index, piece in ipairs(pieces) do
    texts[index] = piece[1]
    paint[#paint + 1] = piece[2] and { length, length + #piece[1], piece[2] }
    length = length + #piece[1]
  end
  return vim.tbl_extend('error', line or {}, { text = table.concat(texts), paint = paint })
end

--- Gives a function that pads a text to the widest `field` of the items.
---@param items table[]
---@param field string
---@return fun(text: string): string
local function column(items, field)
  local width = 0
  for _, item in ipairs(items) do
    local own = vim.fn.strdisplaywidth(item[field])
    width = own <= MAX_COLUMN and math.max(width, own) or width
  end
  return function(text)
    return text .. (' '):rep(width - vim.fn.strdisplaywidth(text)) .. '  '
  end
end

---@param step tpda.Step
---@param position integer
---@return string
local function narrate(step, position)
  if #step.rules == 0 then
    return position == 0 and 'the start' or 'waited ' .. step.delay
  end
  local names = vim.tbl_map(function(rule)
    return rule.text
  end, step.rules)
  return table.concat(names, ' + ') .. (step.delay == '0' and '' or ' after ' .. step.delay)
end

--- What the last step changed stands out, and is the last to be left out.
---@param title string
---@param values string[]
---@param is_new fun(index: integer): boolean
---@param most number
---@return tpda.SceneLine?
local function value_line(title, values, is_new, most)
  local room = most
  for index = 1, #values do
    room = room - (is_new(index) and 1 or 0)
  end
  local pieces, shown = { { ('%-10s'):format(title), 'Label' } }, 0
  for index, value in ipairs(values) do
    local new = is_new(index)
    if shown < most and (new or room > 0) then
      vim.list_extend(pieces, { { shown > 0 and ', ' or '' }, { value, new and 'TpdaChanged' or nil } })
      shown, room = shown + 1, room - (new and 0 or 1)
    end
  end
  pieces[#pieces + 1] = shown < #values and { (', and %d more (a)'):format(#values - shown), 'Comment' } or nil
  return #values > 0 and compose(pieces) or nil
end

---@param text string such as `3` or `5/8`
---@return number
local function approximate(text)
  local top, bottom = text:match('^(%d+)/?(%d*)$')
  return tonumber(top) / (tonumber(bottom) or 1)
end

---@param lines tpda.SceneLine[]
---@param now tpda.Step
---@param before tpda.Step
---@param most number
local function add_configuration(lines, now, before, most)
  ---@param title string
  ---@param field string
  ---@param show fun(item: table): string
  ---@param differs fun(new: table, old?: table): boolean
  local function add(title, field, show, differs)
    lines[#lines + 1] = value_line(title, vim.tbl_map(show, now[field]), function(index)
      return before ~= now and differs(now[field][index], before[field][index])
    end, most)
  end
  local function equation(item)
    return item.name .. ' = ' .. (item.text or item.value)
  end
  add('states', 'states', function(state)
    return state.name
  end, function(new, old)
    return new.id ~= old.id
  end)
  add('clocks', 'clocks', equation, function(new, old)
    return math.abs(approximate(old.value) + approximate(now.delay) - approximate(new.value)) > 1e-9
  end)
  add('integers', 'ints', equation, function(new, old)
    return new.value ~= old.value
  end)
  add('stack', 'stack', function(entry)
    return ('%s (age %s)'):format(entry.symbol, entry.age)
  end, function(new)
    return new == now.stack[1] and now.depth > before.depth
  end)
  if now.depth > #now.stack then
    lines[#lines + 1] = compose({ { ('%10sof %d in all'):format('', now.depth), 'Comment' } })
  end
end

---@param lines tpda.SceneLine[]
---@param scene tpda.Scene
local function add_outlook(lines, scene)
  lines[#lines + 1] = { text = scene.wait.text }
  lines[#lines + 1] = #scene.options > 0 and compose({ { 'Possible', 'Title' } }) or nil
  local name, when = column(scene.options, 'text'), column(scene.options, 'when')
  local numbering = '  %' .. #tostring(#scene.options) .. 'd  '
  for number, option in ipairs(scene.options) do
    lines[#lines + 1] = compose({
      { numbering:format(number), 'Number' },
      { name(option.text), 'Function' },
      { option.effect == '' and option.when or when(option.when) },
      { option.effect, 'Comment' },
    }, { option = option, ranges = ranges(option.rules) })
  end
  lines[#lines + 1] = #scene.blocked > 0 and compose({ { 'Blocked', 'Title' } }) or nil
  for _, rule in ipairs(scene.blocked) do
    lines[#lines + 1] = { text = '  ' .. rule.text, ranges = { rule.range } }
  end
  lines[#lines + 1] = not scene.complete and { text = 'There are more rules to try than can be listed.' } or nil
end

--- The latest step comes first, so that it stays near the top.
---@param lines tpda.SceneLine[]
---@param scene tpda.Scene
local function add_history(lines, scene)
  local last = math.min(scene.skipped + #scene.steps - 1, scene.at + MAX_AHEAD)
  lines[#lines + 1] = compose({ { 'Run', 'Title' } })
  lines[#lines + 1] = last < scene.length and { text = '  ... to step ' .. scene.length, step = scene.length } or nil
  local time, numbering = column(scene.steps, 'time'), '%s %' .. #tostring(last) .. 'd  '
  for position = last, scene.skipped, -1 do
    local step = scene.steps[position - scene.skipped + 1]
    lines[#lines + 1] = compose({
      { numbering:format(position == scene.at and '>' or ' ', position), 'Number' },
      { 'at ' .. time(step.time) .. narrate(step, position), position > scene.at and 'Comment' or nil },
    }, { step = position, ranges = ranges(step.rules) })
  end
  lines[#lines + 1] = scene.skipped > 0 and { text = '  ... to the start', step = 0 } or nil
end

---@param scene tpda.Scene
---@return tpda.Step
local function present(scene)
  return scene.steps[scene.at - scene.skipped + 1]
end

--- Where the present states are declared.
---@param scene tpda.Scene
---@return lsp.Range[]
function M.states(scene)
  return ranges(present(scene).states)
end

--- Such as `Step 3 of 5, at time 7/2: done after 2`.
---@param scene tpda.Scene
---@return string
function M.title(scene)
  local of = scene.at < scene.length and ' of ' .. scene.length or ''
  return ('Step %d%s, at time %s: %s'):format(scene.at, of, present(scene).time, narrate(present(scene), scene.at))
end

---@param scene tpda.Scene
---@param all boolean whether to list every value
---@return tpda.SceneLine[]
function M.lines(scene, all)
  local lines = { compose({ { KEYS, 'Comment' } }) }
  lines[#lines + 1] = scene.message and compose({ { scene.message, 'WarningMsg' } })
  local now = present(scene)
  add_configuration(lines, now, scene.steps[scene.at - scene.skipped] or now, all and math.huge or MAX_VALUES)
  if scene.at == 0 and #scene.starts > 0 then
    lines[#lines + 1] = compose({ { 'There are other initial states: i chooses.', 'Comment' } })
  end
  add_outlook(lines, scene)
  add_history(lines, scene)
  return lines
end

return M
