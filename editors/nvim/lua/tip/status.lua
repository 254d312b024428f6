-- Keeps the server's count of proved checks in `b:tip_status`, for a status line.

local M = {}

---@class tip.Status
---@field uri string
---@field version integer
---@field safe integer
---@field unreachable integer
---@field fails integer
---@field unproved integer

--- Handles `tip/status`.
---@param status tip.Status
function M.receive(_, status)
  local buffer = vim.uri_to_bufnr(status.uri)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  local proved = status.safe + status.unreachable
  local total = proved + status.fails + status.unproved
  vim.b[buffer].tip_status = total > 0 and ("%d/%d proved"):format(proved, total) or ""
  vim.api.nvim_exec_autocmds("User", { pattern = "TipStatus", data = { buffer = buffer } })
  vim.cmd.redrawstatus({ bang = true })
end

return M
