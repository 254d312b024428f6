if vim.b.did_ftplugin or vim.fn.has("nvim-0.11") == 0 then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://"
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("croql")

require("tip.colours").define()
-- Unless a colour scheme has styled them, hints are too faint to read all day.
if vim.api.nvim_get_hl(0, { name = "LspInlayHint" }).link == "NonText" then
  vim.opt_local.winhighlight:append({ LspInlayHint = "TipHint" })
end

-- Without the parser, the syntax file colours the text.
if vim.treesitter.language.add("tip") then
  vim.treesitter.start()
end

require("tip.server").warn_if_missing()

vim.b.undo_ftplugin = "setlocal commentstring< comments< formatoptions< winhighlight<"
  .. " | call v:lua.vim.treesitter.stop()"
