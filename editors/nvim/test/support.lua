local M = { messages = {}, echoed = '' }

vim.api.nvim_echo = function(chunks)
  M.echoed = chunks[1] and chunks[1][1] or ''
end

vim.notify = function(message)
  table.insert(M.messages, message)
end

function M.equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)))
end

--- Waits until the text that `read` gives matches `pattern`, in lower case.
function M.shows(read, pattern)
  local matched = vim.wait(60000, function()
    return read():lower():find(pattern) ~= nil
  end, 10)
  assert(matched, ('expected %q, got %q'):format(pattern, read()))
end

function M.said(pattern)
  M.shows(function()
    return table.concat(M.messages, '\n')
  end, pattern)
  M.messages = {}
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), '\n')
end

--- The title of the current window, as it is shown.
function M.winbar()
  return vim.api.nvim_eval_statusline(vim.wo.winbar, { maxwidth = 999 }).str
end

function M.keys(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'tx', false)
end

--- Opens a fresh copy of a model, under a name that a URI must escape.
function M.open(name)
  local copy = ('%s/[a] é %s'):format(vim.env.SCRATCH, name)
  assert(vim.uv.fs_copyfile(vim.fs.joinpath(vim.env.MODELS, name), copy))
  vim.cmd('silent edit! ' .. vim.fn.fnameescape(copy))
  return vim.api.nvim_get_current_buf()
end

function M.go_to(text)
  assert(vim.fn.search('\\V' .. text, 'cw') > 0, text .. ' is not in the buffer')
end

return M
