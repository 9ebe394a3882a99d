function run(code, limit) {
  const stack = [];
  let pc = 0,
    total = 0;
  for (let steps = 0; steps < limit; steps++) {
    const op = code[pc];
    if (op.name === "const") stack.push(op.value);
    else if (op.name === "add") {
      const b = stack.pop();
      stack.push(stack.pop() + b);
    } else if (op.name === "emit") total = (total * 31 + stack.pop()) % 1000003;
    pc = (pc + 1) % code.length;
  }
  return total;
}
const code = [];
for (let i = 0; i < 200; i++) code.push({ name: "const", value: i });
for (let i = 0; i < 100; i++) code.push({ name: "add", value: 0 }, { name: "emit", value: 0 });
console.log(run(code, 4000000));
