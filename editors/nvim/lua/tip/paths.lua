-- Finds what comes with the plug-in, which is `editors/nvim` of a checkout or a release archive.

local M = {}

local this_file = debug.getinfo(1, "S").source:sub(2)
local top = vim.fs.normalize((vim.uv.fs_realpath(this_file) or this_file) .. "/../../../../..")

--- The folder of the generated tree-sitter parser.
M.parser_source = vim.fs.joinpath(top, "tree-sitter-tip/src")

--- The server beside the plug-in, which is of the same version, or else the one on `PATH`.
---@return string
function M.server()
  for _, place in ipairs({ "bin/tip-lsp", "target/release/tip-lsp" }) do
    local program = vim.fs.joinpath(top, place)
    if vim.fn.executable(program) == 1 then
      return program
    end
  end
  return "tip-lsp"
end

return M
