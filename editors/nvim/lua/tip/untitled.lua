-- Lends a name to a buffer that has none, until it is written to a file. Neovim gives all nameless
-- buffers the same URI, so they would get each other's ranges.

local M = {}

local PREFIX = "tip-untitled://"

--- Does what Neovim does for a nameless buffer: it wants a file, and takes the name of the first.
---@param event vim.api.keyset.create_autocmd.callback_args
local function write(event)
  if vim.startswith(event.match, PREFIX) then
    return vim.notify("No file name. Give one, as in :write program.tip", vim.log.levels.ERROR)
  end
  vim.api.nvim_del_autocmd(event.id)
  local file, is_forced = vim.fn.fnameescape(event.file), vim.v.cmdbang == 1
  local options = vim.v.cmdarg
  if vim.startswith(vim.api.nvim_buf_get_name(event.buf), PREFIX) then
    vim.cmd("silent keepalt file " .. file)
  end
  vim.cmd(("keepalt write%s%s %s"):format(is_forced and "!" or "", options, file))
end

---@param buffer integer
function M.name(buffer)
  if vim.api.nvim_buf_get_name(buffer) ~= "" then
    return
  end
  -- The process keeps the swap files of two editors apart.
  vim.api.nvim_buf_set_name(buffer, ("%s%d/Untitled-%d"):format(PREFIX, vim.fn.getpid(), buffer))
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    buffer = buffer,
    nested = true,
    desc = "Name an untitled TIP buffer after the file that it is written to",
    callback = write,
  })
end

return M
