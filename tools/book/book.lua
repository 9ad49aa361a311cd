-- Typst sizes the columns of a table better than the dashes of its Markdown do.
function Table(table)
  for i, column in ipairs(table.colspecs) do table.colspecs[i] = { column[1] } end
  return table
end

-- What Pandoc would garble or run together, in LaTeX that it converts well.
function Math(formula)
  local tex = formula.text
  tex = tex:gsub("\\[Bb]igg?m|", "\\mid ")
  tex = tex:gsub("\\[Bb]igg?l?([(%[])", "\\left%1"):gsub("\\[Bb]igg?r?([)%]])", "\\right%1")
  tex = tex:gsub("\\[Bb]igg?[lr]?%f[%A]", "")
  tex = tex:gsub("\\[lr]vert", "|"):gsub("|([^|]+)|", "\\left|%1\\right|")
  tex = tex:gsub("\\;", "\\,\\,")
  formula.text = tex:gsub("\\begin{cases}.-\\end{cases}", function(cases)
    return (cases:gsub("&", "&\\quad "))
  end)
  return formula
end

-- A data frame that is too wide to print as text comes as HTML, and is set small.
function RawBlock(raw)
  if raw.format ~= "html" then return end
  local blocks = pandoc.read(raw.text, "html").blocks
  blocks:insert(1, pandoc.RawBlock("typst", "#compact["))
  blocks:insert(pandoc.RawBlock("typst", "]"))
  return blocks
end
