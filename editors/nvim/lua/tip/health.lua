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

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "tip" then
      local name = vim.fn.bufname(buffer)
      if require("tip.server").client(buffer) then
        vim.health.ok("The server is attached to " .. name)
      else
        vim.health.warn("No server is attached to " .. name, "See " .. vim.lsp.log.get_filename())
      end
    end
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
  check_buffers()
  check_parser()
end

return M
