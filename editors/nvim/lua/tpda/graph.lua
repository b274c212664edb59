-- Writes the server's picture of a model to a file, and opens it.

local client = require('tpda.client')

local M = {}

--- A file in Neovim's cache, which is the same each time so that a viewer can reload it.
---@param buffer integer
---@param view? string
---@return string
local function cached(buffer, view)
  local folder = vim.fs.joinpath(vim.fn.stdpath('cache'), 'tpda')
  vim.fn.mkdir(folder, 'p')
  local model = vim.api.nvim_buf_get_name(buffer)
  local name = vim.fn.fnamemodify(model, ':t:r') .. (view and '-' .. view or '')
  return ('%s/%s-%s.svg'):format(folder, name, vim.fn.sha256(model):sub(1, 8))
end

---@param buffer integer
---@param options { file?: string, overwrite?: boolean }
---@param params { view?: string, finding?: string, history?: string, fold?: boolean } as for `tpda/graph`
function M.draw(buffer, options, params)
  local file = options.file and vim.fs.abspath(options.file)
  if file and not options.overwrite and vim.uv.fs_stat(file) then
    return client.notify(('%s exists. Add ! to overwrite it.'):format(file))
  end
  client.request(buffer, 'tpda/graph', params, function(graph)
    if not graph then
      return client.notify('the model has errors, so it cannot be drawn.')
    end
    local target = file or cached(buffer, params.view)
    local called, result = pcall(vim.fn.writefile, vim.split(graph.svg, '\n'), target, 'b')
    if not called or result ~= 0 then
      return client.notify(('%s could not be written.'):format(target), vim.log.levels.ERROR)
    end
    local unopened = not file and not vim.ui.open(target) and ', but found no program to open it' or ''
    local note = graph.note and ' ' .. graph.note or ''
    client.notify(('wrote %s%s.%s'):format(target, unopened, note), vim.log.levels.INFO)
  end)
end

return M
