-- grecs files in Neovim 0.7 or later. For other names, add "# vim: ft=grecs" to the file.
local group = vim.api.nvim_create_augroup("grecs", {})
local config = { name = "grecs-lsp", cmd = { "grecs-lsp" } }
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  group = group,
  pattern = { "dicod.conf", "direvent.conf", "mailutils.conf", "pies.conf", ".grecs.conf" },
  command = "set filetype=grecs",
})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = "grecs",
  callback = function()
    vim.cmd([[setlocal expandtab shiftwidth=4 iskeyword+=- commentstring=#\ %s omnifunc=v:lua.vim.lsp.omnifunc]])
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client and vim.lsp.get_client_by_id(client) and client or vim.lsp.start_client(config)
      if client then
        vim.lsp.buf_attach_client(0, client)
      end
    end
  end,
})
