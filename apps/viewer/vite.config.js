import { defineConfig } from 'vite';

// One script and one style sheet with fixed names, because a report holds both inline. Only the editor is apart.
export default defineConfig({
  base: './',
  resolve: { tsconfigPaths: true },
  build: {
    outDir: '../../dist/viewer',
    emptyOutDir: true,
    modulePreload: false,
    chunkSizeWarningLimit: 2500,
    license: { fileName: 'licences.md' },
    rolldownOptions: {
      output: { entryFileNames: 'viewer.js', chunkFileNames: '[name].js', assetFileNames: 'viewer[extname]' },
    },
  },
});
