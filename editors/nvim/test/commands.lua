-- The plug-in's own commands.

local editor = require("editor")
local test, await, equal = editor.test, editor.await, editor.equal

test(":TipHints hides the hints, in new buffers too, and shows them again", function()
  editor.open("fill.tip")
  await(editor.hint(9), "= 10")
  vim.cmd.TipHints()
  await(editor.hint(9), nil)
  editor.open("nested.tip")
  equal(vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), false)

  vim.cmd.TipHints()
  await(editor.hint(12), "= 10")
end)

test(":TipProofs marks the proved accesses, until they are no longer proved", function()
  local function marks()
    local namespace = vim.api.nvim_create_namespace("tip.proofs")
    local all = vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, {})
    return vim.tbl_map(function(mark)
      return ("%d:%d"):format(mark[2] + 1, mark[3] + 1)
    end, all)
  end
  editor.open("fill.tip")
  equal(marks(), {})
  vim.cmd.TipProofs()
  await(marks, { "3:7", "3:15", "6:6", "6:8" })
  editor.press("5G0f<a=<Esc>")
  await(marks, { "3:7", "3:15" })
  vim.cmd.TipProofs()
  equal(marks(), {})
end)

---@param part string
local function await_in_terminal(part)
  editor.eventually(function()
    editor.contains(editor.text() .. editor.other_windows(), part)
  end)
end

test(":TipRun asks again for what is mistyped, and remembers the arguments", function()
  local answers = { "four", "-21" }
  vim.ui.input = function(_, on_answer)
    on_answer(table.remove(answers, 1))
  end
  editor.open("lookup.sip")
  vim.cmd.TipRun()
  await_in_terminal("input>")
  vim.fn.chansend(vim.bo.channel, "five\n")
  await_in_terminal("`five` is not an integer. Try again.\ninput>")
  vim.fn.chansend(vim.bo.channel, "5\n")
  await_in_terminal("input> 5\noutput: -42\nresult: 105")

  vim.cmd("stopinsert | wincmd p")
  vim.api.nvim_buf_set_lines(0, 7, 8, true, { "  index = 1;" })
  vim.cmd.TipRun()
  await_in_terminal("output: -42\nresult: 101")
  equal(#vim.api.nvim_list_wins(), 2)
  vim.cmd.stopinsert()
end)

test(":TipRunFailing repeats the run of an error", function()
  editor.open("fill.tip")
  vim.cmd.TipRunFailing()
  editor.contains(editor.notices[1], "No failing input")

  editor.open("lookup.sip")
  await(function() return vim.diagnostic.count(0)[vim.diagnostic.severity.ERROR] end, 1)
  vim.cmd.TipRunFailing()
  await_in_terminal("input> 3\noutput: 8\nerror: index 3 is outside")
end)

test(":TipSolver says when a comment overrides it", function()
  editor.open("fill.tip")
  vim.api.nvim_buf_set_lines(0, 0, 0, true, { "// tip: solver=worklist" })
  vim.cmd.TipSolver("worklist")
  equal(editor.notices, {})
  vim.cmd.TipSolver("hybrid")
  editor.contains(editor.notices[1], "keeps the solver worklist")
end)

test(":TipSolver changes the hints with no edit", function()
  editor.open("nested.tip")
  await(editor.hint(12), "= 10")
  vim.cmd.TipSolver("worklist")
  await(editor.hint(12), "∈ [10, +∞]")

  editor.will_pick("hybrid")
  vim.cmd.TipSolver()
  await(editor.hint(12), "= 10")
end)

test(":TipSolver changes the hints of a hidden buffer too", function()
  editor.open("nested.tip")
  await(editor.hint(12), "= 10")
  editor.open("fill.tip")
  vim.b.tip_status = nil
  vim.cmd.TipSolver("worklist")
  editor.eventually(function()
    assert(vim.b.tip_status)
  end)
  vim.cmd("silent buffer nested.tip")
  await(editor.hint(12), "∈ [10, +∞]")
end)

test(":TipSolver offers the solvers that the server has, and refuses others", function()
  local refusal = vim.system({ vim.lsp.config.tip.cmd[1], "--solver", "?" }):wait().stderr
  local names = vim.split(refusal:match("use ([^\n]+)"):gsub(" or ", ", "), ", ", {})
  equal(vim.fn.getcompletion("TipSolver ", "cmdline"), names)

  vim.cmd.TipSolver("fastest")
  editor.contains(editor.notices[1], "round-robin")
end)

test(":TipTrace shows the steps in a split, which follows edits", function()
  editor.open("nested.tip")
  editor.press("5G")
  vim.cmd.TipTrace()
  editor.eventually(function()
    editor.contains(editor.other_windows(), "[0, +∞]")
  end)

  editor.press("5G0f1ciw77<Esc>")
  editor.eventually(function()
    editor.contains(editor.other_windows(), "[0, 77]")
  end)
end)

test(":TipTrace says when there is no such function", function()
  editor.open("nested.tip")
  vim.cmd.TipTrace("absent")
  await(function() return editor.notices end, { "There is no function named absent to show." })
end)

test(":TipGraph hands the page of the function under the cursor to the browser", function()
  local page
  vim.ui.open = function(path)
    page = path
  end
  editor.open("lookup.sip")
  editor.press("2G")
  vim.cmd.TipGraph()
  editor.eventually(function()
    local html = table.concat(vim.fn.readfile(assert(page)), "\n")
    editor.contains(html, "<svg")
    editor.contains(html:match("<title>.-</title>"), "twice")
  end)
end)

test("the keys that the help names close the trace and the failing run", function()
  editor.open("lookup.sip")
  await(function() return vim.b.tip_status end, "0/1 proved, 1 failing")
  local source = vim.api.nvim_get_current_win()
  for _, command in ipairs({ "TipTrace", "TipRunFailing" }) do
    vim.cmd(command)
    await(function() return #vim.api.nvim_list_wins() end, 2)
    equal(vim.api.nvim_get_current_win(), source)
    editor.press("<C-W>pq")
    equal(vim.api.nvim_list_wins(), { source })
  end
end)

test(":TipSolver outlasts a restart of the server", function()
  editor.open("nested.tip")
  vim.cmd.TipSolver("worklist")
  local old = assert(require("tip.server").client(0))
  if vim.fn.exists(":lsp") == 2 then
    vim.cmd("lsp restart")
  else
    -- This is what that command of Neovim 0.12 does.
    old:stop()
    await(function() return vim.lsp.get_client_by_id(old.id) end, nil)
    vim.lsp.start(old.config)
  end
  editor.eventually(function()
    assert(require("tip.server").client(0).id ~= old.id and vim.b.tip_status)
  end)
  await(editor.hint(12), "∈ [10, +∞]")
end)

test(":TipExplain explains the code on the line, or a named one, or a picked one", function()
  local function await_explanation(part)
    editor.eventually(function()
      editor.contains(editor.other_windows(), part)
    end)
  end
  editor.open("lookup.sip")
  editor.press("11G0")
  vim.cmd.TipExplain()
  await_explanation("An index must be at least 0")
  vim.cmd.TipExplain("arity")
  await_explanation("more or fewer arguments")
  editor.will_pick("dead-store")
  editor.press("1G")
  vim.cmd.TipExplain()
  await_explanation("is never read")

  await(function() return vim.fn.getcompletion("TipExplain ar", "cmdline") end, { "arity" })
  vim.cmd.TipExplain("other")
  await(function() return editor.notices end, { "There is no code other." })
end)

test("the help file has a tag for every command", function()
  vim.cmd.helptags("editors/nvim/doc")
  local commands = vim.fn.getcompletion("Tip", "command")
  assert(#commands > 0)
  for _, command in ipairs(commands) do
    vim.cmd("silent help :" .. command)
    editor.contains(vim.api.nvim_get_current_line(), "*:" .. command .. "*")
  end
end)
