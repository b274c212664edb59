-- The plugin's public functions. Each acts on the current buffer, or on the model of a split.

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

--- Plays the model in a split.
---@param options? { hover?: boolean } with `hover`, on the run that the hover at the cursor shows
function M.simulate(options)
  if options and options.hover then
    return require('tpda.simulator').open_hover(client.model(0))
  end
  require('tpda.simulator').open(client.model(0), {})
end

--- Draws the model as SVG: into `file`, or else into the system's viewer.
---@param options? { file?: string, overwrite?: boolean }
function M.graph(options)
  local fold = vim.g.tpda_fold ~= false and vim.g.tpda_fold ~= 0
  require('tpda.graph').draw(client.model(0), options or {}, { fold = fold })
end

--- Likewise draws the run of the finding under the cursor, else the gravest, as a sequence chart.
---@param options? { file?: string, overwrite?: boolean }
function M.sequence(options)
  local model = client.model(0)
  require('tpda.trace').request(model, {}, function(trace)
    require('tpda.graph').draw(model, options or {}, { view = 'sequence', finding = trace.finding })
  end)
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
