// Reads rows of numbers as a spreadsheet or a survey file gives them.

const GROUPED = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/**
 * The first line may be a header. Anything in doubt is refused, since a wrong guess would still draw a slope.
 * @param {string} text
 * @param {number} width The numbers in each row.
 * @returns {number[][]}
 */
export function readRows(text, width) {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim().replaceAll("−", "-"));
  const rows = lines.flatMap((line, index) => (line ? [{ cells: cellsOf(line, width), line: index + 1 }] : []));
  if (rows[0]?.cells.every((cell) => !/^[-+.\d]/.test(cell))) rows.shift();
  if (rows.length === 0) throw new Error("There are no numbers in what was pasted.");
  const cells = rows.flatMap((row) => row.cells);
  const [doubtful, hasPoint] = [cells.filter((cell) => cell.includes(",")), cells.some((cell) => cell.includes("."))];
  if (!hasPoint && doubtful.length > 0 && doubtful.every((cell) => GROUPED.test(cell)))
    throw new Error(`The comma in ${doubtful[0]} could mark decimals or thousands. Use a decimal point.`);
  return rows.map(({ cells, line }) => {
    const plain = cells.map((cell) =>
      hasPoint ? (GROUPED.test(cell) ? cell.replaceAll(",", "") : cell) : cell.replace(",", "."),
    );
    const numbers = plain.map((cell) => (cell === "" ? Number.NaN : Number(cell)));
    if (numbers.length === width && numbers.every(Number.isFinite)) return numbers;
    throw new Error(`Line ${line} of what was pasted is not ${width} numbers.`);
  });
}

/**
 * @param {string} line
 * @param {number} width
 * @returns {string[]}
 */
function cellsOf(line, width) {
  const separator = [/ *[\t;] */, /\s*,\s+/, /\s+/].find((mark) => line.split(mark).length === width);
  return line.split(separator ?? (/[\t;]/.test(line) ? /[\t;]/ : ","));
}
