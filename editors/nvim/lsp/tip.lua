---@type vim.lsp.Config
return {
  cmd = { require("tip.paths").server(), "--stdio" },
  filetypes = { "tip" },
  -- A program is one file, so there is no root to look for, and one server serves every buffer.
  root_dir = function(buffer, attach)
    require("tip.untitled").name(buffer)
    attach()
  end,
  settings = { tip = vim.empty_dict() },
  capabilities = { experimental = { tipStatus = true, tipDrafts = true } },
  handlers = { ["tip/status"] = require("tip.status").receive },
  before_init = function(params, config)
    -- With these the first analysis is the right one.
    params.initializationOptions = config.init_options or config.settings.tip
  end,
}
