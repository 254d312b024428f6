if vim.b.did_indent then
  return
end
vim.b.did_indent = true

-- The language indents like C, except that `#` starts no directive and `name:` is no label.
vim.bo.indentexpr = [[getline(v:lnum) =~ '^\s*#' ? -1 : cindent(v:lnum)]]
vim.bo.cinoptions = "L0,J1,(s,m1"
vim.bo.indentkeys = "0{,0},0),0],!^F,o,O,e"

vim.b.undo_indent = "setlocal indentexpr< cinoptions< indentkeys<"
