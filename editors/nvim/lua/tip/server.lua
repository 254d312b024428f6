-- The connection between a buffer and the server.

local M = {}

--- A function of a buffer, by its name or by a position in it.
---@class tip.FunctionParams
---@field textDocument lsp.TextDocumentIdentifier
---@field position? lsp.Position
---@field function? string

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "tip", bufnr = buffer })[1]
end

---@param action fun(buffer: integer)
function M.each_attached_buffer(action)
  for _, client in ipairs(vim.lsp.get_clients({ name = "tip" })) do
    for buffer in pairs(client.attached_buffers) do
      action(buffer)
    end
  end
end

--- The server of the current buffer. If there is none, the user is told.
---@return vim.lsp.Client?
function M.require_client()
  local client = M.client(0)
  if not client then
    vim.notify("No TIP server is attached here. See :checkhealth tip.", vim.log.levels.WARN)
  end
  return client
end

--- Closes a document that is about to be renamed, and opens it again under its new name. Neovim
--- would go on to send its edits under a name that the server has never heard of.
---@param buffer integer
function M.follow_rename(buffer)
  local client = M.client(buffer)
  if not client then
    return
  end
  vim.lsp.buf_detach_client(buffer, client.id)
  local function attach()
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "tip" then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end
  -- It must be back before the next edit, at which Neovim would stop watching the buffer for good.
  local renamed = vim.api.nvim_create_autocmd("BufFilePost", { nested = true, callback = attach })
  -- No event follows a rename that fails.
  vim.schedule(function()
    vim.api.nvim_del_autocmd(renamed)
    attach()
  end)
end

--- Without this, Neovim would attach no server and say nothing.
function M.warn_if_missing()
  local command = vim.lsp.config.tip.cmd
  if type(command) == "table" and vim.fn.executable(command[1]) == 0 then
    local message = "The TIP server %s was not found. :checkhealth tip says what to do."
    vim.notify_once(message:format(command[1]), vim.log.levels.WARN)
  end
end

--- The server answers about another function when the named one does not exist.
---@param answer? table
---@param name? string
---@return boolean
function M.is_about(answer, name)
  return answer ~= nil and (name == nil or answer["function"] == name)
end

--- Asks about the named function of the current buffer, or about the one under the cursor.
---@param method "tip/graph"|"tip/trace"
---@param name? string
---@param on_answer fun(answer: table)
function M.ask_about_function(method, name, on_answer)
  local client = M.require_client()
  if not client then
    return
  end
  ---@type tip.FunctionParams
  local params = name and { textDocument = vim.lsp.util.make_text_document_params() }
    or vim.lsp.util.make_position_params(0, client.offset_encoding)
  params["function"] = name

  client:request(method, params, function(problem, answer)
    if problem then
      vim.notify("tip-lsp: " .. problem.message, vim.log.levels.ERROR)
    elseif M.is_about(answer, name) then
      on_answer(answer)
    else
      local place = name and ("named " .. name) or "here"
      vim.notify(("There is no function %s to show."):format(place), vim.log.levels.WARN)
    end
  end, 0)
end

return M
