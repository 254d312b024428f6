-- Marks each operator that is proved never to stop a run, while `vim.g.tip_proofs` is true.

local M = {}

local namespace = vim.api.nvim_create_namespace("tip.proofs")

---@return boolean
local function are_wanted()
  return vim.g.tip_proofs == true or vim.g.tip_proofs == 1
end

---@param buffer integer
---@param ranges lsp.Range[]
---@param encoding string
local function draw(buffer, ranges, encoding)
  M.clear(buffer)
  for _, range in ipairs(ranges) do
    local row = range.start.line
    local line = vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1] or ""
    local function column(position)
      return vim.str_byteindex(line, encoding, position.character, false)
    end
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, column(range.start), {
      end_col = column(range["end"]),
      hl_group = "TipProved",
      invalidate = true,
      undo_restore = false,
      strict = false,
    })
  end
end

---@param buffer integer
function M.clear(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
end

--- Asks for the marks of a buffer again.
---@param buffer integer
function M.update(buffer)
  local client = require("tip.server").client(buffer)
  if not (client and are_wanted()) then
    return M.clear(buffer)
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("tip/proofs", params, function(_, proofs)
    local is_current = proofs and proofs.version == vim.lsp.util.buf_versions[buffer]
    if is_current and are_wanted() and vim.api.nvim_buf_is_loaded(buffer) then
      draw(buffer, proofs.ranges, client.offset_encoding)
    end
  end, buffer)
end

function M.toggle()
  vim.g.tip_proofs = not are_wanted()
  require("tip.server").each_attached_buffer(M.update)
end

return M
