function mergeSort(items) {
  if (items.length < 2) return items;
  const left = mergeSort(items.slice(0, items.length >> 1));
  const right = mergeSort(items.slice(items.length >> 1));
  const merged = [];
  let i = 0;
  let j = 0;
  while (i < left.length || j < right.length) {
    if (j === right.length || (i < left.length && left[i] <= right[j])) merged.push(left[i++]);
    else merged.push(right[j++]);
  }
  return merged;
}
const numbers = [];
let state = 42;
for (let i = 0; i < 400000; i++) {
  state = (state * 16807) % 2147483647;
  numbers.push(state % 1000000);
}
console.log(mergeSort(numbers)[1000] + numbers.slice().sort((a, b) => a - b)[200000]);
