-- The plugin's public functions. Each acts on the current buffer, or on the model of a trace window.

local client = require('tpda.client')

local M = {}

--- Checks the buffer, saved or not.
function M.check()
  client.execute(client.model(0), 'tpda.check')
end

--- Cancels the running check.
function M.cancel()
  client.execute(client.model(0), 'tpda.cancel')
end

--- Shows the run of a finding in a split and in the location list.
---@param loop? integer a zeno loop, from 1; by default the finding under the cursor, else the gravest
function M.trace(loop)
  require('tpda.trace').open(client.model(0), { loop = loop and loop - 1 })
end

--- Draws the model as SVG: into `file`, or else into the system's viewer.
---@param options? { file?: string, overwrite?: boolean }
function M.graph(options)
  require('tpda.graph').draw(client.model(0), options or {})
end

--- The verdict in words, for a status line. Empty in a buffer that the server does not see.
---@param buffer? integer
---@return string
function M.status(buffer)
  local status = client.status(client.model(buffer or 0))
  return status and status.text or ''
end

--- Does nothing. Plugin managers that call it for every plugin find it here.
function M.setup() end

return M
