-- Changes the solver of the running server, and of any that starts later.

local M = {}

--- The default comes first.
M.names = {
  "hybrid",
  "restart",
  "continue",
  "localized",
  "recursive",
  "iterative",
  "worklist",
  "round-robin",
  "lookahead",
  "guided",
  "halbwachs-henry",
}

--- The server marks such a comment too, but it cannot tell a default from a choice of it.
---@param name string
local function warn_of_comment(name)
  for _, line in ipairs(vim.bo.filetype == "tip" and vim.fn.getline(1, "$") or {}) do
    local kept = line:match("^%s*//%s*tip:.*%f[%w]solver%s*=%s*([%w-]+)")
    if kept and kept ~= name then
      local message = "This buffer keeps the solver %s, because its // tip: comment overrides %s."
      return vim.notify(message:format(kept, name), vim.log.levels.WARN)
    end
  end
end

---@param name string
local function apply(name)
  warn_of_comment(name)
  local change = { tip = { solver = name } }
  vim.lsp.config("tip", { settings = change })
  for _, client in ipairs(vim.lsp.get_clients({ name = "tip" })) do
    client.settings = vim.tbl_deep_extend("force", client.settings, change)
    -- `:lsp restart` starts the next server from the client's own copy of the configuration.
    client.config.settings = client.settings
    client:notify("workspace/didChangeConfiguration", { settings = client.settings })
    require("tip.hints").refresh(client)
  end
end

--- Without a name, lets the user pick one.
---@param name? string
function M.choose(name)
  if not name then
    local current = vim.tbl_get(vim.lsp.config.tip, "settings", "tip", "solver") or M.names[1]
    vim.ui.select(M.names, { prompt = ("Solver (now %s)"):format(current) }, function(choice)
      if choice then
        apply(choice)
      end
    end)
  elseif vim.list_contains(M.names, name) then
    apply(name)
  else
    local message = "There is no solver %s. Choose from %s."
    vim.notify(message:format(name, table.concat(M.names, ", ")), vim.log.levels.WARN)
  end
end

---@param start string
---@return string[]
function M.complete(start)
  return vim.tbl_filter(function(name)
    return vim.startswith(name, start)
  end, M.names)
end

return M
