-- Shows the run of a finding in a split whose lines lead to their rules, and in the location list.

local Split = require('tpda.split')
local client = require('tpda.client')

---@class tpda.Trace
---@field finding string
---@field title string
---@field explanation string
---@field details tpda.TraceLine[]
---@field conclusion? string what the run shows
---@field message? string why there is no run
---@field lines tpda.TraceLine[]

---@class tpda.TraceLine
---@field text string
---@field range? lsp.Range
---@field step? integer how many steps lead to its configuration

local api = vim.api

local KEYS = '<CR> go to the rule   s simulate from this step   c sequence chart   q close'

local M = {}

--- Says above the run that it is out of date, once it is.
---@param split tpda.Split
---@param title string
local function watch(split, title)
  local tick = api.nvim_buf_get_changedtick(split.model)
  split:set_title(title)
  split:on({ 'TextChanged', 'TextChangedI' }, split.model, function()
    if api.nvim_buf_get_changedtick(split.model) ~= tick then
      split:set_title(title .. ' (out of date: the model has changed)')
      return true
    end
  end)
end

---@param split tpda.Split
---@param title string
local function fill_location_list(split, title)
  local items = {}
  for number, line in ipairs(split.lines) do
    local place = split:places(number)[1]
    items[#items + 1] = place and { bufnr = split.model, lnum = place[1] + 1, col = place[2] + 1, text = line.text }
  end
  vim.fn.setloclist(split.window, {}, ' ', { title = title, items = items })
end

---@param model integer
---@param trace tpda.Trace
---@param encoding tpda.Encoding
local function show(model, trace, encoding)
  local lines, height = {}, 1
  ---@param line tpda.TraceLine
  local function add(line)
    lines[#lines + 1] = { text = line.text, ranges = { line.range }, step = line.step }
    height = height + math.max(1, math.ceil(vim.fn.strdisplaywidth(line.text) / api.nvim_win_get_width(0)))
  end
  add({ text = trace.explanation })
  vim.iter(trace.details):each(add)
  add({ text = trace.conclusion or trace.message or '' })
  add({ text = KEYS })
  lines[#lines].paint = { { 0, #KEYS, 'Comment' } }
  local first_step, widest = nil, 0
  for _, line in ipairs(trace.lines) do
    add(line)
    first_step = first_step or line.range and #lines
    widest = math.max(widest, vim.fn.strdisplaywidth(line.text))
  end

  local split = Split.open(model, { name = 'trace', height = height })
  -- Sentences may wrap, but a table that did could not be read.
  vim.wo[0][0].wrap = widest <= api.nvim_win_get_width(0)
  split:fill(lines, encoding)
  fill_location_list(split, trace.title)
  split:map('<CR>', 'Go to the rule of this step', function()
    split:jump()
  end)
  split:map('s', 'Simulate from this step', function()
    -- A line that is no step stands for the last step above it.
    local above = vim.iter(lines):take(vim.fn.line('.')):rfind(function(line)
      return line.step ~= nil
    end)
    local from = { finding = trace.finding, rounds = vim.g.tpda_rounds }
    require('tpda.simulator').open(model, { from = from, at = above and above.step or 0 })
  end)
  split:map('c', 'Open the sequence chart', function()
    require('tpda.graph').draw(model, {}, { view = 'sequence', finding = trace.finding })
  end)
  vim.bo[split.buffer].filetype = 'tpdatrace'
  api.nvim_win_set_cursor(0, { first_step or 1, 0 })
  watch(split, trace.title)
  split:follow()
end

--- Gets a run, or says that there is none.
---@param model integer
---@param choice { loop?: integer, finding?: string } with neither, the finding at the cursor, else the gravest
---@param on_trace fun(trace: tpda.Trace, server: vim.lsp.Client)
function M.request(model, choice, on_trace)
  local line = api.nvim_get_current_buf() == model and api.nvim_win_get_cursor(0)[1] - 1 or nil
  local params = { loop = choice.loop, finding = choice.finding, line = line, rounds = vim.g.tpda_rounds }
  client.request(model, 'tpda/trace', params, function(trace, server)
    if trace then
      return on_trace(trace, server)
    end
    local status = client.status(model)
    local wanted = choice.loop and 'loop ' .. choice.loop + 1 or 'run'
    client.notify(('there is no %s to show.%s'):format(wanted, status and ' Status: ' .. status.text or ''))
  end)
end

---@param model integer
---@param choice { loop?: integer, finding?: string } as for `request`
function M.open(model, choice)
  M.request(model, choice, function(trace, server)
    show(model, trace, server.offset_encoding)
  end)
end

return M
