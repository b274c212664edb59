-- A split beside a model, whose lines lead to places in it. There is one at a time.

---@class tpda.Split
---@field buffer integer
---@field model integer
---@field window integer where the model was shown when the split opened
---@field lines tpda.Line[]
---@field private view? vim.fn.winsaveview.ret of that window, to go back to unless the user has been there since
---@field private marks table<integer, integer[]> for each line, extmarks that follow its places through edits
local Split = {}
Split.__index = Split

---@class tpda.Line
---@field text string
---@field ranges? lsp.Range[] its places in the model
---@field paint? [integer, integer, string][] highlights, each with its first byte and its end

local api = vim.api
local places = api.nvim_create_namespace('tpda.split.places')
local lit = api.nvim_create_namespace('tpda.split.lit')
local current = api.nvim_create_namespace('tpda.split.current')
local painted = api.nvim_create_namespace('tpda.split.painted')
local group = api.nvim_create_augroup('tpda.split', {})

--- On a screen this wide, a tall split stands beside the model and not below it.
local WIDE = 140

---@type tpda.Split?
local shown

---@param buffer integer
---@param namespace integer
local function clear(buffer, namespace)
  if api.nvim_buf_is_valid(buffer) then
    api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

---@param model integer
---@param namespace integer
---@param range lsp.Range
---@param encoding tpda.Encoding
---@param highlight? string
---@return integer extmark
local function mark(model, namespace, range, encoding, highlight)
  ---@param position lsp.Position
  local function column(position)
    local text = api.nvim_buf_get_lines(model, position.line, position.line + 1, false)[1] or ''
    return vim.str_byteindex(text, encoding, position.character, false)
  end
  local extent = { end_row = range['end'].line, end_col = column(range['end']), hl_group = highlight, strict = false }
  return api.nvim_buf_set_extmark(model, namespace, range.start.line, column(range.start), extent)
end

--- Opens an empty split in place of any other, and enters it.
---@param model integer
---@param options { name: string, height: integer, tall?: boolean }
---@return tpda.Split
function Split.open(model, options)
  if shown then
    api.nvim_buf_delete(shown.buffer, { force = true })
  end
  api.nvim_set_hl(0, 'TpdaCurrentRule', { link = 'Visual', default = true })
  api.nvim_set_hl(0, 'TpdaCurrentState', { link = 'Search', default = true })
  local here = api.nvim_get_current_win()
  local self = setmetatable({ buffer = api.nvim_create_buf(false, true), model = model, window = here }, Split)
  self.window, self.lines, self.marks = self:model_window() or here, {}, {}
  self.view = self:model_window() and api.nvim_win_call(self.window, vim.fn.winsaveview)

  api.nvim_buf_set_name(self.buffer, 'tpda://' .. options.name)
  vim.b[self.buffer].tpda_model = model
  local height = math.min(options.height, math.floor(vim.o.lines * (options.tall and 0.6 or 0.5)))
  local is_beside = options.tall and api.nvim_win_get_width(self.window) >= WIDE
  local layout = is_beside and { split = 'right' } or { split = 'below', height = height }
  api.nvim_open_win(self.buffer, true, vim.tbl_extend('error', layout, { win = self.window }))
  vim.cmd.setlocal('nonumber norelativenumber nospell nolist signcolumn=no cursorline nomodifiable bufhidden=wipe')
  vim.cmd.setlocal('wrap linebreak breakindent breakindentopt=shift:4')
  shown = self
  self:bind()
  return self
end

---@private
function Split:bind()
  self:on({ 'CursorMoved', 'WinEnter' }, self.buffer, function()
    self:follow()
  end)
  self:on('WinLeave', self.buffer, function()
    clear(self.model, lit)
  end)
  self:on('WinEnter', self.model, function()
    -- Closing the split enters the model too, before the split's buffer is wiped.
    self.view = vim.fn.bufwinid(self.buffer) == -1 and self.view or nil
  end)
  self:on('BufWipeout', self.buffer, function()
    if self.view and self:model_window() == self.window then
      api.nvim_win_call(self.window, function()
        vim.fn.winrestview(self.view)
      end)
    end
    for _, namespace in ipairs({ lit, places, current }) do
      clear(self.model, namespace)
    end
    api.nvim_clear_autocmds({ group = group })
    shown = nil
  end)
  self:map('q', 'Close the split', function()
    api.nvim_buf_delete(self.buffer, { force = true })
  end)
end

---@return boolean
function Split:is_open()
  return shown == self
end

--- An autocommand that ends with the split.
---@param events string|string[]
---@param buffer integer
---@param action fun(): boolean?
function Split.on(_, events, buffer, action)
  api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = action })
end

---@param key string
---@param description string
---@param action fun()
function Split:map(key, description, action)
  vim.keymap.set('n', key, action, { buffer = self.buffer, nowait = true, desc = description })
end

---@param title string
function Split:set_title(title)
  for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
    -- A name in the model is no item of a status line. What does not fit is cut at the end.
    vim.wo[window][0].winbar = title:gsub('%c', ' '):gsub('%%', '%%%%') .. '%<'
  end
end

---@param lines tpda.Line[]
---@param encoding tpda.Encoding
function Split:fill(lines, encoding)
  clear(self.model, places)
  clear(self.buffer, painted)
  self.lines, self.marks = lines, {}
  local texts = {}
  for number, line in ipairs(lines) do
    texts[number] = line.text:gsub('%c', ' ')
    self.marks[number] = vim.tbl_map(function(range)
      return mark(self.model, places, range, encoding)
    end, line.ranges or {})
  end
  vim.bo[self.buffer].modifiable = true
  api.nvim_buf_set_lines(self.buffer, 0, -1, true, texts)
  vim.bo[self.buffer].modifiable = false
  for number, line in ipairs(lines) do
    for _, paint in ipairs(line.paint or {}) do
      api.nvim_buf_set_extmark(self.buffer, painted, number - 1, paint[1], { end_col = paint[2], hl_group = paint[3] })
    end
  end
end

--- Lights the states that the model is in.
---@param ranges lsp.Range[]
---@param encoding tpda.Encoding
function Split:light_states(ranges, encoding)
  clear(self.model, current)
  for _, range in ipairs(ranges) do
    mark(self.model, current, range, encoding, 'TpdaCurrentState')
  end
end

--- Where the places of a line are now, counting from 0.
---@param line integer
---@return [integer, integer, vim.api.keyset.extmark_details][]
function Split:places(line)
  local marks = api.nvim_buf_is_loaded(self.model) and self.marks[line] or {}
  local found = vim.tbl_map(function(id)
    return api.nvim_buf_get_extmark_by_id(self.model, places, id, { details = true })
  end, marks)
  return vim.tbl_filter(next, found)
end

---@private
---@return integer? window
function Split:model_window()
  local kept = api.nvim_win_is_valid(self.window) and api.nvim_win_get_buf(self.window) == self.model
  local window = kept and self.window or vim.fn.bufwinid(self.model)
  return window ~= -1 and window or nil
end

--- Lights the places of the cursor's line, and scrolls to the first. It leaves alone a user who is elsewhere.
function Split:follow()
  clear(self.model, lit)
  local window = self:model_window()
  if not window or api.nvim_get_current_buf() ~= self.buffer then
    return
  end
  for index, place in ipairs(self:places(vim.fn.line('.'))) do
    local row, column, extent = unpack(place)
    local light = { end_row = extent.end_row, end_col = extent.end_col, hl_group = 'TpdaCurrentRule', strict = false }
    api.nvim_buf_set_extmark(self.model, lit, row, column, light)
    if index == 1 then
      api.nvim_win_set_cursor(window, { math.min(row + 1, api.nvim_buf_line_count(self.model)), column })
    end
  end
end

--- Goes to the first place of the cursor's line.
function Split:jump()
  if #self:places(vim.fn.line('.')) > 0 then
    local window = self:model_window() or api.nvim_open_win(self.model, false, { split = 'above' })
    self:follow()
    self.view = nil
    api.nvim_set_current_win(window)
  end
end

return Split
