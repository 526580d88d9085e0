export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...titles: (string | number)[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => "---"));
}
