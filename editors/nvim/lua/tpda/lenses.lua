-- Keeps the code lenses current.
--
-- Where Neovim has `vim.lsp.codelens.enable`, as the release of 0.12 does, it requests and draws them
-- itself, and `on_codelens` does nothing. Before that, `vim.lsp.codelens.refresh` will not do: it
-- drops a call that is made while another is in flight, which leaves "checking" on the screen for good.

local M = {}

---@param client vim.lsp.Client
---@param buffer integer
local function request(client, buffer)
  local ticket = (vim.b[buffer].tpda_lens_ticket or 0) + 1
  vim.b[buffer].tpda_lens_ticket = ticket
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  client:request('textDocument/codeLens', params, function(failure, lenses, context)
    if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].tpda_lens_ticket == ticket then
      vim.lsp.codelens.on_codelens(failure, lenses, context)
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    request(client, buffer)
  end
end

---@param client_id integer
function M.refresh_all(client_id)
  local method = 'workspace/codeLens/refresh'
  if vim.lsp.codelens.enable and vim.lsp.handlers[method] then
    vim.lsp.handlers[method](nil, nil, { client_id = client_id, method = method })
    return
  end
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    request(client, buffer)
  end
end

--- Says a new verdict in the command line, if the lens that holds it is not on the screen.
---@param buffer integer
---@param status tpda.Status
function M.announce(buffer, status)
  local is_verdict = vim.list_contains({ 'zeno', 'non-zeno', 'unknown', 'error' }, status.state)
  local is_wanted = vim.g.tpda_echo ~= false and vim.g.tpda_echo ~= 0
  if not is_verdict or not is_wanted or buffer ~= vim.api.nvim_get_current_buf() or vim.fn.mode(1) ~= 'n' then
    return
  end
  -- A lens stands after the text of its line, and is not wrapped. With `enable` it has a line of its own.
  local window = vim.fn.getwininfo(vim.api.nvim_get_current_win())[1]
  local before = vim.lsp.codelens.enable and '' or vim.fn.getline(1) .. ' '
  if window.topline > 1 or vim.fn.strdisplaywidth(before .. status.text) > window.width - window.textoff then
    -- A longer message would wait for a key.
    local text, room = status.text, vim.v.echospace
    text = vim.fn.strchars(text) > room and vim.fn.strcharpart(text, 0, room - 3) .. '...' or text
    vim.api.nvim_echo({ { text } }, false, {})
  end
end

return M
