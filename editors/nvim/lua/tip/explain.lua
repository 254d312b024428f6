-- Shows what the code of a diagnostic means, in the server's words.

local server = require("tip.server")

local M = {}

--- How long the completion of a code may hold up the command line.
local PATIENCE_MILLISECONDS = 1000

---@class tip.Explanation
---@field code string
---@field summary string
---@field markdown string

--- The code of the diagnostic under the cursor, or else of the gravest on its line.
---@return string?
local function code_at_cursor()
  local line, column = vim.fn.line(".") - 1, vim.fn.col(".") - 1
  local on_line = vim.tbl_filter(function(it)
    return it.source == "tip"
  end, vim.diagnostic.get(0, { lnum = line }))
  table.sort(on_line, function(one, other)
    return one.severity < other.severity
  end)
  local under_cursor = vim.iter(on_line):find(function(it)
    return (it.lnum < line or it.col <= column) and (it.end_lnum > line or column < it.end_col)
  end)
  return (under_cursor or on_line[1] or {}).code
end

---@param explanation? tip.Explanation
local function open(explanation)
  if explanation then
    local lines = vim.split(explanation.markdown, "\n", { trimempty = true })
    local options = { focus_id = "tip/explain " .. explanation.code, max_width = 80 }
    local _, window = vim.lsp.util.open_floating_preview(lines, "markdown", options)
    vim.wo[window].linebreak = true
  end
end

--- Without a code, takes that of the diagnostic at the cursor, or lets the user pick one.
---@param code? string
function M.show(code)
  local client = server.require_client()
  if not client then
    return
  end
  code = code or code_at_cursor()
  local params = code and { code = code } or vim.empty_dict()
  client:request("tip/explain", params, function(problem, found)
    if problem then
      vim.notify("tip-lsp: " .. problem.message, vim.log.levels.ERROR)
    elseif #found == 0 then
      vim.notify(("There is no code %s."):format(code), vim.log.levels.WARN)
    elseif code then
      open(found[1])
    else
      vim.ui.select(found, {
        prompt = "Explain a code",
        format_item = function(it)
          return ("%s: %s"):format(it.code, it.summary)
        end,
      }, open)
    end
  end, 0)
end

---@param start string
---@return string[]
function M.complete(start)
  local client, params = server.client(0), vim.empty_dict()
  local answer = client and client:request_sync("tip/explain", params, PATIENCE_MILLISECONDS, 0)
  return vim.iter(answer and answer.result or {}):map(function(it)
    return vim.startswith(it.code, start) and it.code or nil
  end):totable()
end

return M
