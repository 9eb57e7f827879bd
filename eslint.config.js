import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports run one way: each folder, and the folders that it may import. */
const floors = {
  core: [],
  providers: ['core'],
  tiles: ['core'],
  catalogue: ['toolkit', 'core'],
  toolkit: ['catalogue', 'providers', 'core'],
  src: ['toolkit', 'catalogue', 'providers', 'tiles', 'core'],
  web: [],
};

const importRules = Object.entries(floors).map(([folder, allowed]) => {
  const others = [...Object.keys(floors), 'test', 'bench'].filter(
    (f) => f !== folder && !allowed.includes(f),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${others.join('|')})/`,
      message: `${folder}/ may import ${allowed.join(', ') || 'no other folder'}.`,
    },
  ];
  if (folder === 'core') {
    patterns.push({ regex: '^(node:(https?|net|tls)|undici|ioredis)$', message: 'core/ has no network.' });
  }
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', 'coverage', 'src/graphql/generated.ts', 'web/api/generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: Object.keys(floors).map((folder) => `${folder}/**/*.{ts,tsx}`),
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  importRules,
);
