import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of lib/ imports only from the lines above its own.
const portableLayers = [
  ['core'],
  ['backend'],
  ['sketch'],
  ['operator'],
  ['ridge'],
  ['solve'],
  ['scores'],
  ['predict'],
  ['data'],
  ['features'],
  ['search', 'evaluation', 'lanes'],
  ['methods'],
  ['methods/tuned', 'methods/rfda', 'methods/svm', 'methods/hinge', 'methods/subspace'],
  ['methods/classifier', 'methods/multilabel', 'methods/regressor', 'methods/accumulator'],
  ['methods/selection'],
  ['tasks'],
  ['store'],
];
const layers = [['platform'], ...portableLayers, ['files'], ['batch'], ['report'], ['cli']];

const portability = 'This layer also runs in browsers. Ask #platform for what needs Node.js.';
const nodeModules = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: portability };
const nodeGlobals = ['Buffer', 'process', 'require', 'global', 'setImmediate', '__dirname'];
const onePlatform = {
  regex: '/platform/(?!platform\\.js)',
  message: 'Import #platform, which is the right one for where the code runs.',
};
const noRequire = {
  name: 'node:module',
  message: 'Bundlers cannot follow createRequire. Use a static or a dynamic import.',
};

const layerRules = layers.flatMap((folders, level) =>
  folders.map((folder) => {
    const barred = layers
      .slice(level)
      .flat()
      .filter((other) => other !== folder);
    // One method reaches another without naming the folder that holds both.
    const paths = barred.map((other) => `${other.replace('methods/', '(methods/)?')}/`);
    const regex = `^(\\.\\.?/)+(${[...paths, 'index\\.js'].join('|')})`;
    const message = `lib/${folder} may import only from the layers above it in eslint.config.js.`;
    const isPortable = portableLayers.includes(folders);
    const patterns = [{ regex, message }, ...(isPortable ? [nodeModules, onePlatform] : [])];
    const portableRules = {
      'no-restricted-globals': [
        'error',
        ...nodeGlobals.map((name) => ({ name, message: portability })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression[source.value=/^node:/]', message: portability },
        { selector: 'TSTypeReference[typeName.name="Buffer"]', message: portability },
      ],
    };
    return {
      files: [`lib/${folder}/**`],
      rules: {
        'no-restricted-imports': ['error', { paths: [noRequire], patterns }],
        ...(isPortable && portableRules),
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'build', '.cache', 'bench/results'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**', '*.config.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: ['test/**/*.ts', '*.config.ts'], extends: [typescript.configs.recommended] },
  layerRules,
);
