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

return M
