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

local group = vim.api.nvim_create_augroup("tip", {})

local function is_about_our_server(event)
  local client = vim.lsp.get_client_by_id(event.data.client_id)
  return client ~= nil and client.name == "tip"
end

-- This is not an `on_attach`, which one in the user's configuration would replace.
vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  desc = "Show the hints of the TIP server",
  callback = function(event)
    if is_about_our_server(event) then
      require("tip.hints").attach(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd("LspDetach", {
  group = group,
  desc = "Take back the proofs of a TIP server that has gone",
  callback = function(event)
    if is_about_our_server(event) then
      require("tip.proofs").clear(event.buf)
      vim.b[event.buf].tip_status = nil
    end
  end,
})

vim.api.nvim_create_autocmd("BufFilePre", {
  group = group,
  nested = true,
  desc = "Tell the TIP server of a buffer's new name",
  callback = function(event)
    if vim.bo[event.buf].filetype == "tip" then
      require("tip.server").follow_rename(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd("ColorScheme", {
  group = group,
  desc = "Define the TIP plug-in's colours again",
  callback = function()
    require("tip.colours").define()
  end,
})

local command = vim.api.nvim_create_user_command

command("TipHints", function()
  require("tip.hints").toggle()
end, { desc = "Show or hide the ranges" })

command("TipProofs", function()
  require("tip.proofs").toggle()
end, { desc = "Show or hide the marks on proved accesses" })

command("TipRun", function(call)
  require("tip.run").file(call.args, call.mods)
end, { desc = "Run the buffer", nargs = "*" })

command("TipRunFailing", function(call)
  require("tip.run").witness(call.mods)
end, { desc = "Repeat the run that an error reports" })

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

command("TipExplain", function(call)
  require("tip.explain").show(call.fargs[1])
end, {
  desc = "Say what the code of a diagnostic means",
  nargs = "?",
  complete = function(start)
    return require("tip.explain").complete(start)
  end,
})

command("TipBuildParser", function()
  require("tip.parser").build()
end, { desc = "Compile the tree-sitter parser" })
