-- Opens the page that steps through the solver's work on a function in the user's browser.

local M = {}

---@param name? string The function, by default the one under the cursor.
function M.show(name)
  require("tip.server").ask_about_function("tip/graph", name, function(graph)
    -- Neovim deletes its temporary files when it ends.
    local page = ("%s-%s.html"):format(vim.fn.tempname(), graph["function"])
    vim.fn.writefile(vim.split(graph.html, "\n"), page)
    local _, problem = vim.ui.open(page)
    local message = problem and "No browser could be opened. The graph is in " or "The graph is in "
    vim.notify(message .. page, problem and vim.log.levels.WARN or vim.log.levels.INFO)
  end)
end

return M
