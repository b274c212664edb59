-- Keeps the code lenses current. `vim.lsp.codelens.refresh` will not do: it drops a call that is
-- made while another is in flight, which leaves "checking" on the screen for good.

local M = {}

---@param client vim.lsp.Client
---@param buffer integer
function M.refresh(client, buffer)
  local ticket = (vim.b[buffer].tpda_lens_ticket or 0) + 1
  vim.b[buffer].tpda_lens_ticket = ticket
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  client:request('textDocument/codeLens', params, function(failure, lenses, context)
    if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].tpda_lens_ticket == ticket then
      vim.lsp.codelens.on_codelens(failure, lenses, context)
    end
  end, buffer)
end

---@param client_id integer
function M.refresh_all(client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(client, buffer)
  end
end

return M
