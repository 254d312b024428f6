vim.filetype.add({ extension = { tip = "tip", sip = "tip", TIP = "tip", SIP = "tip" } })
