local seed = 29
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local WORDS = { "the", "a", "note", "plan", "build", "server", "user", "reads", "writes", "every", "file",
  "quickly", "R&D", "x<y", "draft", "list" }
local TAGS = { ["*"] = "strong", ["_"] = "em", ["`"] = "code" }
local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" }
local function word() return WORDS[1 + roll(#WORDS)] end
local function capitalize(text) return text:sub(1, 1):upper() .. text:sub(2):lower() end
local function phrase()
  local kind = roll(16)
  if kind == 0 then return "*" .. word() .. " _" .. word() .. "_*" end
  if kind == 1 then return "_" .. word() .. " " .. word() .. "_" end
  if kind == 2 then return "`" .. word() .. "()`" end
  if kind == 3 then return "[" .. word() .. "](/page/" .. roll(100) .. ")" end
  return word()
end
local function several(count, make, separator)
  local parts = {}
  for i = 1, count do parts[i] = make() end
  return table.concat(parts, separator)
end
local function sentence(count) return several(count, phrase, " ") end
local function random_line()
  local kind = roll(10)
  if kind == 0 then return string.rep("#", 1 + roll(3)) .. " " .. sentence(3) end
  if kind < 4 then return "- " .. sentence(5) end
  if kind < 6 then return "" end
  return capitalize(word()) .. " " .. sentence(10) .. "."
end
local function escape(text) return (text:gsub("[&<>]", ENTITIES)) end
local function inline(text)
  local html, i = {}, 1
  while i <= #text do
    local char = text:sub(i, i)
    if TAGS[char] then
      local stop = text:find(char, i + 1, true)
      html[#html + 1] = string.format("<%s>%s</%s>", TAGS[char], inline(text:sub(i + 1, stop - 1)), TAGS[char])
      i = stop + 1
    elseif char == "[" then
      local label, url, after = text:match("^%[(.-)%]%((.-)%)()", i)
      html[#html + 1] = string.format("<a href='%s'>%s</a>", url, label)
      i = after
    else
      html[#html + 1] = char
      i = i + 1
    end
  end
  return table.concat(html)
end
local function block_of(line)
  if line == "" or line:sub(1, 1) == "#" then return nil end
  return line:sub(1, 2) == "- " and "ul" or "p"
end
local function render(note)
  local out, open = {}, nil
  for line in (escape(note) .. "\n"):gmatch("(.-)\n") do
    local block = block_of(line)
    if block ~= open then
      if open then out[#out + 1] = "</" .. open .. ">" end
      if block then out[#out + 1] = "<" .. block .. ">" end
      open = block
    end
    if block == "ul" then
      out[#out + 1] = "<li>" .. inline(line:sub(3)) .. "</li>"
    elseif block == "p" then
      out[#out + 1] = inline(line)
    elseif line ~= "" then
      local marks, title = line:match("^(#+) (.*)")
      out[#out + 1] = string.format("<h%d>%s</h%d>", #marks, inline(title), #marks)
    end
  end
  if open then out[#out + 1] = "</" .. open .. ">" end
  return table.concat(out, "\n")
end
local read, written, links = 0, 0, 0
for _ = 1, 600 do
  local note = several(40, random_line, "\n")
  local html = render(note)
  read, written = read + #note, written + #html
  for _ in html:gmatch("<a ") do links = links + 1 end
end
print(string.format("%d %d %d", read, written, links))
