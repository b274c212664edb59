---@type vim.lsp.Config
return {
  cmd = { 'tpda', 'lsp' },
  filetypes = { 'tpda' },
  root_markers = { '.git' },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = {
      tpda = { status = true, commands = { 'tpda.showLoop', 'tpda.showFinding', 'tpda.showGraph', 'tpda.simulate' } },
    },
  },
  handlers = {
    ['tpda/status'] = function(_, status, context)
      require('tpda.client').on_status(context.client_id, status)
    end,
    ['workspace/codeLens/refresh'] = function(_, _, context)
      require('tpda.lenses').refresh_all(context.client_id)
      return vim.NIL
    end,
  },
  -- Running a lens wipes its text, and only a command that goes to the server brings it back.
  commands = {
    ['tpda.showLoop'] = function(command, context)
      require('tpda.lenses').refresh_all(context.client_id)
      require('tpda').trace(command.arguments[2] + 1)
    end,
    ['tpda.showFinding'] = function(command, context)
      require('tpda.lenses').refresh_all(context.client_id)
      require('tpda.trace').open(context.bufnr, { finding = command.arguments[2] })
    end,
    ['tpda.simulate'] = function(_, context)
      require('tpda.lenses').refresh_all(context.client_id)
      require('tpda').simulate()
    end,
    ['tpda.showGraph'] = function(_, context)
      require('tpda.lenses').refresh_all(context.client_id)
      require('tpda').graph()
    end,
  },
}
