-- Switches the server on and defines the commands. Their code is loaded when they are first used.

if vim.g.loaded_tip then
  return
end
vim.g.loaded_tip = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("The TIP plug-in needs Neovim 0.11 or later.", vim.log.levels.WARN)
  return
end

vim.lsp.enable("tip")

-- This is not an `on_attach`, which one in the user's configuration would replace.
vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("tip", {}),
  desc = "Show the hints of the TIP server",
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "tip" then
      require("tip.hints").attach(event.buf)
    end
  end,
})

local command = vim.api.nvim_create_user_command

command("TipHints", function()
  require("tip.hints").toggle()
end, { desc = "Show or hide the ranges" })

command("TipSolver", function(call)
  require("tip.solver").choose(call.fargs[1])
end, {
  desc = "Change the solver",
  nargs = "?",
  complete = function(start)
    return require("tip.solver").complete(start)
  end,
})

command("TipTrace", function(call)
  require("tip.trace").show(call.fargs[1], call.mods)
end, { desc = "Show the solver's steps on a function", nargs = "?" })

command("TipGraph", function(call)
  require("tip.graph").show(call.fargs[1])
end, { desc = "Step through the solver's work on a function in a browser", nargs = "?" })

command("TipBuildParser", function()
  require("tip.parser").build()
end, { desc = "Compile the tree-sitter parser" })
