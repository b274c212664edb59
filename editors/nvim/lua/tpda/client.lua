-- Talks to the server, and keeps what it says of each buffer. docs/protocol.md describes the messages.

---@class tpda.Status
---@field uri string
---@field state 'checking'|'zeno'|'non-zeno'|'unknown'|'edited'|'invalid'|'unchecked'|'error'
---@field text string
---@field loops integer

---@alias tpda.Encoding 'utf-8'|'utf-16'|'utf-32'

local M = {}

--- Removes each `null` from a message. Neovim 0.12 keeps them as `vim.NIL`, which counts as true.
---@generic T
---@param value T
---@return T?
local function without_nulls(value)
  if type(value) == 'table' then
    for key, item in pairs(value) do
      value[key] = without_nulls(item)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

---@param buffer integer
---@param status? tpda.Status
local function set_status(buffer, status)
  vim.b[buffer].tpda_status = status
  vim.api.nvim_exec_autocmds('User', { pattern = 'TpdaStatus', modeline = false, data = { buf = buffer } })
  vim.cmd.redrawstatus({ bang = true })
end

---@param message string
---@param level? integer
function M.notify(message, level)
  vim.notify('tpda: ' .. message, level or vim.log.levels.WARN)
end

--- What to tell the user if the server's program is missing.
---@return string?
function M.missing()
  local command = (vim.lsp.config.tpda or {}).cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    return ('the server `%s` was not found. See :help tpda-install.'):format(command[1])
  end
end

--- The buffer itself, or the model that it is a split of.
---@param buffer integer
---@return integer
function M.model(buffer)
  return vim.b[buffer].tpda_model or (buffer == 0 and vim.api.nvim_get_current_buf() or buffer)
end

---@param buffer integer
---@return tpda.Status?
function M.status(buffer)
  return vim.api.nvim_buf_is_valid(buffer) and vim.b[buffer].tpda_status or nil
end

---@param client vim.lsp.Client
---@return boolean
function M.is_ours(client)
  return client.name == 'tpda' or client.name == require('tpda.foreign').name
end

---@param buffer integer
---@return vim.lsp.Client?
function M.attached(buffer)
  return vim.iter(vim.lsp.get_clients({ bufnr = buffer })):find(M.is_ours)
end

--- The client of a buffer. If there is none, says why.
---@param buffer integer
---@return vim.lsp.Client?
function M.of(buffer)
  local client = M.attached(buffer)
  if not client then
    M.notify(M.missing() or 'the server is not attached to this buffer. See :checkhealth tpda.')
  end
  return client
end

--- Sends a request about a buffer, and reports a failure.
---@param buffer integer
---@param method string
---@param params table without `textDocument`
---@param on_result fun(result: any, client: vim.lsp.Client)
---@param on_failure? fun()
function M.request(buffer, method, params, on_result, on_failure)
  on_failure = on_failure or function() end
  local client = vim.api.nvim_buf_is_loaded(buffer) and M.of(buffer)
  if not client then
    return on_failure()
  end
  params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
  local is_sent = client:request(method, params, function(failure, result)
    if failure then
      M.notify(failure.message, vim.log.levels.ERROR)
    end
    if failure or not vim.api.nvim_buf_is_loaded(buffer) then
      return on_failure()
    end
    on_result(without_nulls(result), client)
  end, buffer)
  if not is_sent then
    on_failure()
  end
end

---@param buffer integer
---@param command string
function M.execute(buffer, command)
  local client = M.of(buffer)
  if client then
    local arguments = { vim.uri_from_bufnr(buffer) }
    client:exec_cmd({ title = command, command = command, arguments = arguments }, { bufnr = buffer })
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  require('tpda.lenses').attach(client, buffer)
  vim.api.nvim_create_autocmd('LspDetach', {
    buffer = buffer,
    callback = function(event)
      -- No verdict outlives the server that gave it.
      if event.data.client_id == client.id then
        set_status(buffer, nil)
        return true
      end
    end,
  })
end

---@param client_id integer
---@param status tpda.Status
function M.on_status(client_id, status)
  local client = vim.lsp.get_client_by_id(client_id)
  -- The server may spell a URI differently, and an unnamed buffer has no path at all.
  local path = vim.uri_to_fname(status.uri):gsub('^/$', '')
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.api.nvim_buf_is_valid(buffer) and vim.uri_to_fname(vim.uri_from_bufnr(buffer)):gsub('^/$', '') == path then
      local is_news = (M.status(buffer) or {}).text ~= status.text
      set_status(buffer, without_nulls(status))
      if is_news then
        require('tpda.lenses').announce(buffer, status)
      end
    end
  end
end

return M
