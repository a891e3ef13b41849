local editor = require('editor')

---@type table<string, fun()>
local cases = {}

---Makes the first of two `note` elements optional.
---@return integer buffer
local function type_conflict()
  local order = editor.open('order.xsd')
  editor.press('7Gf/i minOccurs="0"<Esc>')
  editor.expect_findings(order, { '8 ERROR upa' })
  return order
end

cases['a conflict appears once on typing, with its related place, and clears'] = function()
  local order = type_conflict()
  editor.press('8G:Hedgerow related<CR>')
  editor.expect({ 8, 7 }, function()
    return vim.tbl_map(function(item)
      return item.lnum
    end, vim.fn.getloclist(0))
  end)
  editor.press(':lclose<CR>u')
  editor.expect_findings(order, {})
end

cases['hover shows the content model'] = function()
  local order = editor.open('order.xsd')
  editor.press('11GfCK')
  editor.expect_text('name, phone, phone?, account', function()
    local float = vim.b[order].lsp_floating_preview
    return float and editor.text(vim.api.nvim_win_get_buf(float))
  end)
end

cases['editing a base type updates another open file'] = function()
  local order = editor.open('order.xsd')
  editor.open('party.xsd')
  editor.press('5Gf/i minOccurs="0"<Esc>')
  editor.expect_findings(order, { '15 ERROR upa' })
  editor.press('u')
  editor.expect_findings(order, {})
end

cases['definition crosses files'] = function()
  editor.open('order.xsd')
  editor.press('13GfP<C-]>')
  editor.expect({ 'party.xsd', 2 }, function()
    return { vim.fn.expand('%:t'), vim.fn.line('.') }
  end)
end

cases['rename edits two files'] = function()
  local order = editor.open('order.xsd')
  vim.ui.input = function(_, on_confirm)
    on_confirm('Person')
  end
  editor.press('13GfPgrn')
  editor.expect_text('base="Person"', function()
    return editor.text(order)
  end)
  editor.expect_text('name="Person"', function()
    return editor.text(vim.fn.bufadd('party.xsd'))
  end)
end

cases['a quick fix repairs a conflict'] = function()
  local order = type_conflict()
  editor.will_pick('note, note?')
  editor.press('8G^wgra')
  editor.expect_findings(order, {})
  editor.expect({ false, true }, function()
    return vim.tbl_map(function(line)
      return vim.fn.getline(line):find('minOccurs="0"') ~= nil
    end, { 7, 8 })
  end)
end

cases['a module is judged under the chosen root'] = function()
  editor.open('books/book.dtd')
  editor.press('ci"para<Esc>')
  local section = editor.open('books/section.mod')
  editor.expect_findings(section, { '2 ERROR upa' })
  editor.will_pick('article.dtd')
  vim.cmd('Hedgerow root')
  editor.expect_findings(section, {})
  vim.cmd('Hedgerow status')
  editor.expect_text('books/article.dtd · DTD', editor.messages)
  editor.will_pick('All roots')
  vim.cmd('Hedgerow root')
  editor.expect_findings(section, { '2 ERROR upa' })
end

cases['both syntaxes of RELAX NG are checked'] = function()
  local compact = editor.open('cards.rnc')
  editor.press('2Gf*ix<Esc>')
  editor.expect_findings(compact, { '2 ERROR unresolved' })
  local xml = editor.open('cards.rng')
  editor.press('2Gcc<lt>txet/><Esc>')
  editor.expect_findings(xml, { '2 ERROR structure' })
end

cases['other XML and other .mod files are left alone'] = function()
  vim.fn.writefile({ 'module example' }, 'go.mod')
  vim.fn.writefile({ 'MODULE Hello;' }, 'hello.mod')
  vim.fn.rename('hedgerow.toml', '.git')
  for name, filetype in pairs({ ['letter.xml'] = 'xml', ['go.mod'] = 'gomod', ['hello.mod'] = 'modula2' }) do
    vim.cmd.edit(name)
    assert(vim.bo.filetype == filetype, ('%s is %s'):format(name, vim.bo.filetype))
  end
  local section = editor.open('books/section.mod')
  editor.expect({ section }, function()
    return vim.tbl_keys(editor.client().attached_buffers)
  end)
end

cases['a document follows an unsaved edit of its schema'] = function()
  local example = editor.open('example.xml')
  editor.open('party.xsd')
  editor.press('4G0f"lcwlabel<Esc>')
  editor.expect(4, function()
    return (vim.tbl_get(vim.diagnostic.get(example), 1, 'lnum') or -1) + 1
  end)
  editor.press('u')
  editor.expect_findings(example, {})
end

cases['a sample opens in a split, and is validated'] = function()
  editor.open('order.xsd')
  editor.will_pick('sample of `<order>`')
  editor.press('3Gfngra')
  editor.expect_text('<customer>', function()
    return editor.text(0)
  end)
  assert(#vim.api.nvim_list_wins() == 2 and not vim.startswith(vim.fn.expand('%:p'), vim.fn.getcwd()))
  editor.press([[:%s/<lt>order/& wrong=""/<CR>]])
  editor.expect('attribute', function()
    return vim.tbl_get(vim.diagnostic.get(0), 1, 'code')
  end)
  assert(#vim.lsp.get_clients() == 1)
end

cases['settings reach the server'] = function()
  vim.lsp.config('hedgerow', { settings = { hedgerow = { severity = { upa = 'warning' } } } })
  local order = editor.open('order.xsd')
  editor.press('7Gf/i minOccurs="0"<Esc>')
  editor.expect_findings(order, { '8 WARN upa' })
end

cases['the health check shows the binary and the project'] = function()
  editor.open('books/book.dtd')
  local report = editor.health()
  assert(report:find('OK hedgerow %d') and report:find('Running in ' .. vim.fn.getcwd() .. '\n', 1, true), report)
  assert(not report:find('ERROR') and not report:find('WARNING'), report)
end

cases['the health check says what to do about a missing server'] = function()
  vim.lsp.config('hedgerow', { cmd = { vim.fn.getcwd() .. '/absent', 'lsp' } })
  local report = editor.health()
  assert(report:find('absent` was not found') and report:find('cargo install'), report)
end

cases['a crash is reported, and :edit starts a new server'] = function()
  editor.open('order.xsd')
  vim.uv.kill(vim.api.nvim_get_proc_children(vim.fn.getpid())[1], 'sigkill')
  editor.expect_text('hedgerow quit', editor.messages)
  editor.expect(nil, editor.client)
  type_conflict()
end

cases['the help page opens'] = function()
  vim.cmd.help(':Hedgerow')
  assert(vim.fn.expand('%:t') == 'hedgerow.txt')
end

return cases
