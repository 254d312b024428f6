-- Shows the solver's steps on a function in a split, which follows edits and settings.

local server = require("tip.server")

local M = {}

--- The one buffer that shows traces.
---@type integer?
local view

---@param text string
local function fill(text)
  if view and vim.api.nvim_buf_is_valid(view) then
    vim.bo[view].modifiable = true
    vim.api.nvim_buf_set_lines(view, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
    vim.bo[view].modifiable = false
  end
end

---@param modifiers string
---@return integer buffer
local function open(modifiers)
  local source_window = vim.api.nvim_get_current_win()
  vim.cmd(modifiers .. " new")
  local buffer = vim.api.nvim_get_current_buf()
  vim.bo.buftype, vim.bo.bufhidden, vim.bo.buflisted = "nofile", "wipe", false
  vim.bo.swapfile, vim.bo.filetype = false, "tiptrace"
  vim.wo[0][0].wrap, vim.wo[0][0].number, vim.wo[0][0].spell = false, false, false
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the trace" })
  vim.api.nvim_set_current_win(source_window)
  return buffer
end

--- Asks again whenever the source has been analysed, until the view is closed.
---@param source integer
---@param name string
local function follow(source, name)
  local params = { textDocument = { uri = vim.uri_from_bufnr(source) }, ["function"] = name }
  vim.api.nvim_create_autocmd("User", {
    group = vim.api.nvim_create_augroup("tip.trace", { clear = true }),
    pattern = "TipStatus",
    callback = function(event)
      if not (view and vim.api.nvim_buf_is_valid(view)) then
        return true
      end
      local client = event.data.buffer == source and server.client(source)
      if client then
        client:request("tip/trace", params, function(problem, trace)
          if server.is_about(trace, name) then
            fill(trace.text)
          elseif not problem then
            fill(("There is no function named %s now."):format(name))
          end
        end, source)
      end
    end,
  })
end

---@param name? string The function, by default the one under the cursor.
---@param modifiers string Where the split goes, such as "vertical".
function M.show(name, modifiers)
  local source = vim.api.nvim_get_current_buf()
  server.ask_about_function("tip/trace", name, function(trace)
    if view and vim.api.nvim_buf_is_valid(view) then
      vim.api.nvim_buf_delete(view, { force = true })
    end
    view = open(modifiers)
    vim.api.nvim_buf_set_name(view, "tip-trace://" .. trace["function"])
    fill(trace.text)
    follow(source, trace["function"])
  end)
end

return M
