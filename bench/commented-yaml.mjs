// YAML as people write it, of any size.

const service = (index, hasAliases) => `  # Service ${index}, which belongs to team ${index % 17}
  service-${index}:
    ${hasAliases ? '<<: *base' : 'tries: 3'}
    image: "registry.example.com/app-${index}:1.${index % 40}"  # pinned
    port: ${8000 + index}
    timeout|time.Duration: 90s
    hosts: [a-${index}.example.com, b-${index}.example.com]
    env:
      - name: MODE  # see the runbook
        value: 'fast'

`;

/** About `size` characters of YAML with comments, quotes and flow style, and with `hasAliases` a merge in each entry. */
export function commentedYaml(size, hasAliases) {
  let text = `# Every service\nbase:${hasAliases ? ' &base' : ''}\n  tries: 3\nservices:\n`;
  for (let index = 0; text.length < size; index++) text += service(index, hasAliases);
  return text;
}
