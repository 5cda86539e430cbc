/** A webpack loader. HiGHS imports a module of Node only where it runs on Node, but webpack would fail to bundle it. */
export default function skipNodeModules(source: string): string {
  return source.replaceAll('import("node:', 'import(/* webpackIgnore: true */ "node:');
}
