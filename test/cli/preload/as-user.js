// Preloaded into the executable with `?USER,GROUP,…`, so that it runs with these ids. The first group is its own.

const [user, ...groups] = new URL(import.meta.url).search.slice(1).split(',').map(Number);
process.setgroups(groups);
process.setgid(groups[0]);
process.setuid(user);
