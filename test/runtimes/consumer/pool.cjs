// Asks a pool two questions, with the package loaded as the command line says: by import or by require.

const load = process.argv[2] === 'import' ? (name) => import(name) : require;

async function main() {
  const { buildIndex } = await load('lzslice');
  const { createPool } = await load('lzslice/pool');
  const pool = await createPool(await buildIndex('abaabaabc'), { threads: 2 });
  const { lengths } = await pool.factorize();
  const counts = await pool.batch('countFactors', [
    { start: 0, end: 9 },
    { start: 2, end: 8 },
  ]);
  await pool.close();
  console.log(JSON.stringify({ lengths: [...lengths], counts }));
}

main();
