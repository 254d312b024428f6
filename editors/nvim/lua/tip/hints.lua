-- Shows the inlay hints in every TIP buffer, unless `vim.g.tip_hints` is false.

local M = {}

---@return boolean
local function are_wanted()
  return vim.g.tip_hints ~= false and vim.g.tip_hints ~= 0
end

---@param buffer integer
function M.attach(buffer)
  vim.lsp.inlay_hint.enable(are_wanted(), { bufnr = buffer })
end

--- Asks for the hints again. When the server requests that, Neovim skips hidden buffers.
---@param client vim.lsp.Client
function M.refresh(client)
  for buffer in pairs(client.attached_buffers) do
    if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
end

function M.toggle()
  vim.g.tip_hints = not are_wanted()
  require("tip.server").each_attached_buffer(M.attach)
end

return M
