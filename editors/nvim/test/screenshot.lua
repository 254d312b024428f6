-- An `init.lua` that arranges the manual's picture, photographs its own terminal, and quits.

vim.opt.runtimepath:prepend(vim.fs.abspath("editors/nvim"))
vim.lsp.config("tip", { cmd = { vim.env.TIP_LSP } })
vim.o.number, vim.o.signcolumn, vim.o.cmdheight = true, "yes", 0
vim.o.termguicolors, vim.o.background, vim.o.winborder = true, "dark", "rounded"
vim.o.statusline = " %t %m%= %{get(b:, 'tip_status', '')}  %l:%c "
vim.opt.fillchars:append({ eob = " " })

vim.schedule(function()
  local is_ready = vim.wait(60000, function()
    local errors = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
    return #errors > 0 and #vim.lsp.inlay_hint.get({ bufnr = 0 }) > 0
  end)
  if not is_ready then
    vim.cmd.cquit()
  end
  vim.fn.search("counts\\[bucket")
  vim.cmd.redraw()
  local _, window = vim.diagnostic.open_float({
    header = "",
    prefix = "",
    max_width = 66,
    anchor_bias = "below",
    close_events = {},
  })
  vim.wo[window].linebreak = true
  -- Nothing tells when the terminal has finished drawing.
  vim.defer_fn(function()
    vim.system({ "import", "-window", vim.env.WINDOWID, "docs/images/neovim.png" }):wait()
    vim.cmd.quitall()
  end, 2000)
end)
