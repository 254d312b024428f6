-- What the tests do to the editor, and what they see in it.

local M = {}

local PATIENCE_MILLISECONDS = tonumber(vim.env.TIP_TEST_PATIENCE or 90) * 1000

---@type { name: string, body: fun() }[]
M.tests = {}

--- What the user has been told since the test began.
---@type string[]
M.notices = {}

vim.notify = function(message)
  table.insert(M.notices, message)
end
vim.o.report, vim.o.showmode = 1000, false
vim.opt.shortmess:append("FW")

---@param name string
---@param body fun()
function M.test(name, body)
  table.insert(M.tests, { name = name, body = body })
end

function M.reset()
  vim.cmd("silent! tabonly! | silent! only! | silent! %bwipeout!")
  vim.cmd.TipSolver("hybrid")
  M.notices = {}
end

---@param actual any
---@param expected any
function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---@param text string
---@param part string
function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in %q"):format(part, text), 2)
  end
end

--- Waits until a check stops raising errors.
---@param check fun()
function M.eventually(check)
  if not vim.wait(PATIENCE_MILLISECONDS, function() return (pcall(check)) end, 20) then
    check()
  end
end

--- Waits until `look` gives the expected value.
---@param look fun(): any
---@param expected any
function M.await(look, expected)
  M.eventually(function()
    M.equal(look(), expected)
  end)
end

--- Opens a file of `editors/fixtures`, and waits until it has been analysed.
---@param name string
function M.open(name)
  vim.cmd("silent edit editors/fixtures/" .. name)
  M.eventually(function()
    assert(vim.b.tip_status, "the server has not reported on the file")
  end)
end

--- Types keys as a user would, from normal mode.
---@param keys string
function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

---@param buffer? integer
---@return string
function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), "\n")
end

--- A way to look at the hint on a line, counted from 1.
---@param line integer
---@return fun(): string?
function M.hint(line)
  return function()
    for _, item in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
      if item.inlay_hint.position.line == line - 1 then
        return item.inlay_hint.label
      end
    end
  end
end

--- The errors and warnings, each as its line and code.
---@return string[]
function M.alarms()
  local alarms = vim.diagnostic.get(0, { severity = { min = vim.diagnostic.severity.WARN } })
  return vim.tbl_map(function(alarm)
    return ("%d: %s"):format(alarm.lnum + 1, alarm.code)
  end, alarms)
end

--- The text of the other windows, floating or not.
---@return string
function M.other_windows()
  local texts = {}
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if window ~= vim.api.nvim_get_current_win() then
      table.insert(texts, M.text(vim.api.nvim_win_get_buf(window)))
    end
  end
  return table.concat(texts, "\n")
end

--- Makes the user pick the first item of a list whose label holds `part`.
---@param part string
function M.will_pick(part)
  vim.ui.select = function(items, options, on_choice)
    on_choice(vim.iter(items):find(function(item)
      return (options.format_item or tostring)(item):find(part, 1, true) ~= nil
    end))
  end
end

return M
