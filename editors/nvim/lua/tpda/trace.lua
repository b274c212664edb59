-- Shows the run of a finding in a split whose lines lead to their rules, and in the location list.

local client = require('tpda.client')

---@class tpda.Trace
---@field title string
---@field explanation string
---@field details { text: string, range: lsp.Range }[]
---@field conclusion? string what the run shows
---@field message? string why there is no run
---@field lines { text: string, range?: lsp.Range }[]

---@class tpda.View the split, of which there is one at a time
---@field buffer integer
---@field model integer
---@field window integer where the model was shown when the split opened
---@field marks table<integer, integer> for each line with a rule, an extmark that follows the rule through edits

local api = vim.api
local rules = api.nvim_create_namespace('tpda.trace.rules')
local lit = api.nvim_create_namespace('tpda.trace.lit')
local group = api.nvim_create_augroup('tpda.trace', {})

---@type tpda.View?
local view

local M = {}

--- Marks a range of the model.
---@param model integer
---@param range lsp.Range
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return integer extmark
local function mark(model, range, encoding)
  ---@param position lsp.Position
  local function column(position)
    local text = api.nvim_buf_get_lines(model, position.line, position.line + 1, false)[1] or ''
    return vim.str_byteindex(text, encoding, position.character, false)
  end
  local extent = { end_row = range['end'].line, end_col = column(range['end']), strict = false }
  return api.nvim_buf_set_extmark(model, rules, range.start.line, column(range.start), extent)
end

--- Where the rule of a line of the split is now, counting from 0.
---@param shown tpda.View
---@param line integer
---@return integer? row, integer? column, vim.api.keyset.extmark_details? extent
local function place(shown, line)
  if shown.marks[line] and api.nvim_buf_is_loaded(shown.model) then
    return unpack(api.nvim_buf_get_extmark_by_id(shown.model, rules, shown.marks[line], { details = true }))
  end
end

---@param shown tpda.View
---@return integer? window
local function model_window(shown)
  local kept = api.nvim_win_is_valid(shown.window) and api.nvim_win_get_buf(shown.window) == shown.model
  local window = kept and shown.window or vim.fn.bufwinid(shown.model)
  return window ~= -1 and window or nil
end

---@param buffer integer
---@param namespace integer
local function clear(buffer, namespace)
  if api.nvim_buf_is_valid(buffer) then
    api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

--- Lights the rule of the cursor's line, and scrolls to it.
---@param shown tpda.View
local function follow(shown)
  clear(shown.model, lit)
  local row, column, extent = place(shown, vim.fn.line('.'))
  local window = model_window(shown)
  if row and extent and window then
    local light = { end_row = extent.end_row, end_col = extent.end_col, hl_group = 'TpdaCurrentRule', strict = false }
    api.nvim_buf_set_extmark(shown.model, lit, row, column, light)
    api.nvim_win_set_cursor(window, { math.min(row + 1, api.nvim_buf_line_count(shown.model)), column })
  end
end

---@param shown tpda.View
local function jump(shown)
  if not place(shown, vim.fn.line('.')) then
    return
  end
  local window = model_window(shown) or api.nvim_open_win(shown.model, false, { split = 'above' })
  follow(shown)
  api.nvim_set_current_win(window)
end

--- Says above the run that it is out of date, once it is.
---@param shown tpda.View
---@param title string
local function watch(shown, title)
  local tick = api.nvim_buf_get_changedtick(shown.model)
  local function set_title(text)
    for _, window in ipairs(vim.fn.win_findbuf(shown.buffer)) do
      vim.wo[window][0].winbar = text
    end
  end
  set_title(title)
  api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI' }, {
    group = group,
    buffer = shown.model,
    callback = function()
      if api.nvim_buf_get_changedtick(shown.model) ~= tick then
        set_title(title .. ' (out of date: the model has changed)')
        return true
      end
    end,
  })
end

---@param shown tpda.View
local function bind(shown)
  local function on(event, action)
    api.nvim_create_autocmd(event, { group = group, buffer = shown.buffer, callback = action })
  end
  on({ 'CursorMoved', 'WinEnter' }, function()
    follow(shown)
  end)
  on('WinLeave', function()
    clear(shown.model, lit)
  end)
  on('BufWipeout', function()
    clear(shown.model, lit)
    clear(shown.model, rules)
    view = nil
  end)
  vim.keymap.set('n', '<CR>', function()
    jump(shown)
  end, { buffer = shown.buffer, desc = 'Go to the rule of this step' })
  vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = shown.buffer, nowait = true, desc = 'Close the trace' })
end

---@param shown tpda.View
---@param title string
---@param lines string[]
local function fill_location_list(shown, title, lines)
  local items = {}
  for line, text in ipairs(lines) do
    local row, column = place(shown, line)
    items[#items + 1] = row and { bufnr = shown.model, lnum = row + 1, col = column + 1, text = text } or nil
  end
  vim.fn.setloclist(shown.window, {}, ' ', { title = title, items = items })
end

---@param model integer
---@param trace tpda.Trace
---@param encoding 'utf-8'|'utf-16'|'utf-32'
local function show(model, trace, encoding)
  if view then
    api.nvim_buf_delete(view.buffer, { force = true })
  end
  api.nvim_clear_autocmds({ group = group })
  api.nvim_set_hl(0, 'TpdaCurrentRule', { link = 'Visual', default = true })
  local here = api.nvim_get_current_win()
  local shown = { buffer = api.nvim_create_buf(false, true), model = model, window = here, marks = {} }
  shown.window = model_window(shown) or here
  view = shown

  local lines = {}
  local function add(line)
    lines[#lines + 1] = line.text
    shown.marks[#lines] = line.range and mark(model, line.range, encoding)
  end
  add({ text = trace.explanation })
  vim.iter(trace.details):each(add)
  add({ text = trace.conclusion or trace.message or '' })
  add({ text = '' })
  local first_step
  for _, line in ipairs(trace.lines) do
    add(line)
    first_step = first_step or line.range and #lines
  end
  fill_location_list(shown, trace.title, lines)

  api.nvim_buf_set_lines(shown.buffer, 0, -1, true, lines)
  api.nvim_buf_set_name(shown.buffer, 'tpda://trace')
  vim.b[shown.buffer].tpda_model = model
  local height = math.min(#lines + 1, math.floor(vim.o.lines / 2))
  local window = api.nvim_open_win(shown.buffer, true, { split = 'below', win = shown.window, height = height })
  vim.cmd.setlocal('nowrap nonumber norelativenumber nospell cursorline nomodifiable bufhidden=wipe')
  vim.bo[shown.buffer].filetype = 'tpdatrace'
  api.nvim_win_set_cursor(window, { first_step or 1, 0 })
  bind(shown)
  watch(shown, trace.title)
  follow(shown)
end

---@param model integer
---@param choice { loop?: integer, finding?: string } with neither, the finding at the cursor, else the gravest
function M.open(model, choice)
  local line = api.nvim_get_current_buf() == model and api.nvim_win_get_cursor(0)[1] - 1 or nil
  local params = { loop = choice.loop, finding = choice.finding, line = line, rounds = vim.g.tpda_rounds }
  client.request(model, 'tpda/trace', params, function(trace, server)
    if trace then
      return show(model, trace, server.offset_encoding)
    end
    local status = client.status(model)
    local wanted = choice.loop and 'loop ' .. choice.loop + 1 or 'run'
    client.notify(('there is no %s to show.%s'):format(wanted, status and ' Status: ' .. status.text or ''))
  end)
end

return M
