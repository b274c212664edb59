-- Attaches the server to the models of other tools. They get a client of their own, which offers
-- only what works on them, so that an XML buffer keeps its formatter, completion and tags.

local M = { name = 'tpda-foreign' }

local KEPT = { 'positionEncoding', 'textDocumentSync', 'hoverProvider', 'codeLensProvider', 'executeCommandProvider' }

--- How many lines of an XML file are searched for its root, and how many bytes of those.
local HEAD_LINES, HEAD_BYTES = 200, 16384

---@param buffer integer
---@return boolean
function M.is_model(buffer)
  local filetype = vim.bo[buffer].filetype
  if filetype ~= 'xml' then
    return filetype == 'tchecker' or filetype == 'xta'
  end
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, HEAD_LINES, false), '\n'):sub(1, HEAD_BYTES)
  return head:gsub('<!%-%-.-%-%->', ''):match('<([^?!%s/>][^%s/>]*)') == 'nta'
end

---@param client vim.lsp.Client
local function narrow(client)
  for capability in pairs(client.server_capabilities) do
    if not vim.list_contains(KEPT, capability) then
      client.server_capabilities[capability] = nil
    end
  end
end

--- Does nothing unless the buffer holds such a model.
---@param buffer integer
function M.attach(buffer)
  local is_disabled = vim.lsp.is_enabled and not vim.lsp.is_enabled('tpda')
  if is_disabled or vim.bo[buffer].buftype ~= '' or not M.is_model(buffer) then
    return
  end
  local missing = require('tpda.client').missing()
  if missing then
    return vim.notify_once('tpda: ' .. missing, vim.log.levels.WARN)
  end
  local config = vim.deepcopy(vim.lsp.config.tpda)
  config.name, config.root_dir = M.name, nil
  config.on_init = vim.iter({ narrow, config.on_init }):flatten():totable()
  vim.lsp.start(config, { bufnr = buffer })
end

return M
