import { quote } from '../../core/errors/describe.ts';
import { OPTIONS, type OptionName, SHARED } from '../arguments/flags.ts';
import { COMMANDS } from '../arguments/help.ts';
import { UsageError } from '../context.ts';

const flagsOf = (options: readonly OptionName[]): OptionName[] => [...options, ...SHARED];

/** The words that an option takes, where they are few. */
function choicesOf(option: OptionName, formats: readonly string[]): string | undefined {
  const [value] = OPTIONS[option];
  return value === 'FORMAT' ? formats.join(' ') : value.includes('|') ? value.replaceAll('|', ' ') : undefined;
}

function bash(formats: readonly string[]): string {
  const commands = Object.entries(COMMANDS);
  const values = (Object.keys(OPTIONS) as OptionName[]).flatMap((option) => {
    const choices = choicesOf(option, formats);
    return choices ? [`    --${option}) words='${choices}' ;;\n`] : [];
  });
  const flags = commands.map(([name, { options }]) => {
    const words = [...flagsOf(options), 'help'].map((option) => `--${option}`);
    return `      ${name}) words='${words.join(' ')}' ;;\n`;
  });
  return `_tmc() {
  local word=\${COMP_WORDS[COMP_CWORD]} words=
  case \${COMP_WORDS[COMP_CWORD-1]} in
${values.join('')}    completion) words='bash zsh' ;;
  esac
  if ((COMP_CWORD == 1)); then
    words='${Object.keys(COMMANDS).join(' ')} --help --version'
  elif [[ -z $words && $word == -* ]]; then
    case \${COMP_WORDS[1]} in
${flags.join('')}    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _tmc tmc
`;
}

function zsh(formats: readonly string[]): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  const commands = Object.entries(COMMANDS);
  const flag = (option: OptionName): string => {
    const [value, text] = OPTIONS[option];
    const choices = choicesOf(option, formats);
    const argument = choices ? `:value:(${choices})` : /FILE|MODULE/.test(value) ? ':file:_files' : value && ':value: ';
    return quoted(`*--${option}[${text.replace(/[[\]\\:]/g, '\\$&')}]${argument}`);
  };
  const cases = commands.map(([name, { options }]) => {
    const rest =
      name === 'completion' ? `'1:shell:(bash zsh)'` : `${flagsOf(options).map(flag).join(' ')} '*:file:_files'`;
    return `    ${name}) _arguments ${rest} ;;\n`;
  });
  return `#compdef tmc
_tmc() {
  if ((CURRENT == 2)); then
    local -a names=(${commands.map(([name, { summary }]) => quoted(`${name}:${summary}`)).join(' ')})
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${cases.join('')}  esac
}
if [[ $funcstack[1] == _tmc ]]; then _tmc "$@"; else compdef _tmc tmc; fi
`;
}

/** The script that teaches a shell the commands and their options. */
export function completion(shell: string, formats: readonly string[]): string {
  if (shell !== 'bash' && shell !== 'zsh')
    throw new UsageError(`There is completion for bash and zsh, not ${quote(shell)}`);
  return shell === 'bash' ? bash(formats) : zsh(formats);
}
