-- `:checkhealth tip`

local M = {}

local function check_server()
  local command = vim.lsp.config.tip.cmd
  if type(command) ~= "table" then
    vim.health.info("Your configuration starts the server with a function.")
    return
  end
  if vim.fn.executable(command[1]) == 0 then
    vim.health.error(("The server %s was not found."):format(command[1]), {
      "Run `cargo install --locked --path .` in a checkout of tip-lsp, and restart Neovim.",
      "Or name it: vim.lsp.config('tip', { cmd = { '/path/to/tip-lsp' } })",
    })
    return
  end
  local program = vim.fn.exepath(command[1])
  local result = vim.system({ program, "--version" }, { text = true }):wait(10000)
  if result.code == 0 then
    vim.health.ok(("%s is at %s"):format(vim.trim(result.stdout), program))
  else
    vim.health.error(("%s does not run: %s"):format(program, result.stderr))
  end
end

---@param buffer integer
local function check_buffer(buffer)
  local name, options = vim.fn.bufname(buffer), vim.bo[buffer]
  local title = name == "" and "buffer " .. buffer or name
  if options.filetype ~= "tip" then
    if name == "" and options.buftype == "" and options.buflisted then
      local advice = "Buffer %d has no name to tell its language. If it is TIP, :set filetype=tip"
      vim.health.info(advice:format(buffer))
    end
  elseif require("tip.server").client(buffer) then
    vim.health.ok("The server is attached to " .. title)
  elseif options.buftype ~= "" then
    local reason = "No server is attached to %s, because its 'buftype' is %s."
    vim.health.warn(reason:format(title, options.buftype), "Run :set buftype= filetype=tip there.")
  else
    vim.health.warn("No server is attached to " .. title, "See " .. vim.lsp.log.get_filename())
  end
end

local function check_parser()
  if vim.treesitter.language.add("tip") then
    vim.health.ok("The tree-sitter parser is built.")
  else
    vim.health.info("The syntax file colours the text. For tree-sitter, run :TipBuildParser.")
  end
end

function M.check()
  vim.health.start("TIP and SIP")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("The plug-in needs Neovim 0.11 or later.")
    return
  end
  check_server()
  vim.iter(vim.api.nvim_list_bufs()):filter(vim.api.nvim_buf_is_loaded):each(check_buffer)
  check_parser()
end

return M
