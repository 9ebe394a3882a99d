local function simulate(count, steps)
  local bodies = {}
  for i = 0, count - 1 do
    bodies[i + 1] = { x = i * 1.3, y = i % 3 * 2.1, vx = 0.0, vy = 0.1, mass = 1.0 + i / 10.0 }
  end
  for _ = 1, steps do
    for i = 1, count do
      for j = 1, count do
        local dx = bodies[j].x - bodies[i].x
        local dy = bodies[j].y - bodies[i].y
        local squared = dx * dx + dy * dy + 0.5
        local pull = bodies[j].mass * 0.001 / (squared * math.sqrt(squared))
        bodies[i].vx = bodies[i].vx + dx * pull
        bodies[i].vy = bodies[i].vy + dy * pull
      end
    end
    for i = 1, count do
      bodies[i].x = bodies[i].x + bodies[i].vx * 0.001
      bodies[i].y = bodies[i].y + bodies[i].vy * 0.001
    end
  end
  return bodies[1].x
end
print(string.format("%d", (math.modf(simulate(20, 10000) * 1000))))
