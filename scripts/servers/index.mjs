// Starts the servers that `.ci/install-servers` installs, for the tests and examples/kafka. Each listens on free
// loopback ports only, keeps its data in a temporary folder, and ends with the program that started it.
import { randomBytes } from 'node:crypto';
import { delimiter, join } from 'node:path';
import { HOST, launch, SERVERS } from './launch.mjs';

export { isInstalled, SERVERS } from './launch.mjs';

const JAVA = join(SERVERS, 'jvm/bin/java');
const JAVA_FLAGS = ['-Xmx1g', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-Djava.net.preferIPv4Stack=true'];
const lines = (settings) =>
  Object.entries(settings)
    .map(([key, value]) => `${key}=${value}\n`)
    .join('');

/** One Kafka node in KRaft mode. `broker` is its host and port. Without `com.sun.management` flags, JMX has no port. */
export async function startKafka() {
  const plan = ([broker, controller], folder) => ({
    files: {
      'server.properties': lines({
        'process.roles': 'broker,controller',
        'node.id': 1,
        listeners: `PLAINTEXT://${HOST}:${broker},CONTROLLER://${HOST}:${controller}`,
        'controller.listener.names': 'CONTROLLER',
        'controller.quorum.voters': `1@${HOST}:${controller}`,
        'log.dirs': join(folder, 'data'),
        'auto.create.topics.enable': false,
        'offsets.topic.replication.factor': 1,
        'offsets.topic.num.partitions': 1,
        'group.initial.rebalance.delay.ms': 0,
        'group.min.session.timeout.ms': 1000,
        // A busy machine must not make the controller give up its only broker.
        'broker.session.timeout.ms': 120_000,
        'log.cleaner.dedupe.buffer.size': 2 ** 21,
      }),
    },
    command: [
      'sh',
      '-ec',
      // A cluster's id is base64url, and one that starts with a hyphen would pass for an option.
      `"$@" kafka.tools.StorageTool format --cluster-id=A${randomBytes(16).toString('base64url').slice(1)} --config server.properties
      exec "$@" kafka.Kafka server.properties`,
      'sh',
      ...[JAVA, ...JAVA_FLAGS, `-Djava.io.tmpdir=${folder}`, '-cp', join(SERVERS, 'kafka/*')],
    ],
  });
  const server = await launch({ name: 'Kafka', portCount: 2, ready: /Kafka Server started/, plan });
  return { ...server, broker: `${HOST}:${server.ports[0]}` };
}

/** Apicurio Registry, with its schemas in memory. `url` is its Confluent-compatible API. */
export async function startApicurio(moreSettings = {}) {
  const plan = ([http, management], folder) => {
    const settings = {
      'quarkus.http.host': HOST,
      'quarkus.http.port': http,
      'quarkus.management.host': HOST,
      'quarkus.management.port': management,
      'quarkus.otel.sdk.disabled': true,
      'quarkus.oidc.tenant-enabled': false,
      'quarkus.http.access-log.enabled': false,
      'quarkus.log.level': 'INFO',
      'apicurio.storage.snapshot.location': folder,
      'apicurio.import.work-dir': folder,
      'java.io.tmpdir': folder,
      ...moreSettings,
    };
    const flags = Object.entries(settings).map(([key, value]) => `-D${key}=${value}`);
    // The quick compiler alone starts it sooner, and nothing here needs it at full speed.
    return {
      command: [
        JAVA,
        ...JAVA_FLAGS,
        '-XX:TieredStopAtLevel=1',
        ...flags,
        '-jar',
        join(SERVERS, 'apicurio/quarkus-run.jar'),
      ],
    };
  };
  const server = await launch({ name: 'Apicurio', portCount: 2, ready: /Listening on: http/, plan });
  return { ...server, url: `http://${HOST}:${server.ports[0]}/apis/ccompat/v7` };
}

/** RabbitMQ without plugins, and an Erlang port mapper of its own. `url` is for AMQP 0-9-1. */
export async function startRabbitMq() {
  const root = join(SERVERS, 'rabbitmq/usr');
  const plan = ([amqp, distribution, epmd], folder) => ({
    files: {
      'rabbitmq.conf': lines({ 'listeners.tcp.default': `${HOST}:${amqp}` }),
      enabled_plugins: '[].\n',
      'rabbitmq-env.conf': '',
    },
    env: {
      PATH: join(root, 'bin') + delimiter + process.env.PATH,
      ERL_EPMD_ADDRESS: HOST,
      ERL_EPMD_PORT: epmd,
      // The epmd that Erlang would start is a daemon, and would outlive it.
      ERL_AFLAGS:
        '-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none',
      RABBITMQ_NODENAME: 'rabbit@localhost',
      RABBITMQ_DIST_PORT: distribution,
      // Left to name the node itself, RabbitMQ first tries the port by listening on every interface.
      RABBITMQ_SERVER_START_ARGS: `-sname rabbit@localhost -kernel inet_dist_listen_min ${distribution} inet_dist_listen_max ${distribution}`,
      RABBITMQ_CONF_ENV_FILE: join(folder, 'rabbitmq-env.conf'),
      RABBITMQ_CONFIG_FILE: join(folder, 'rabbitmq.conf'),
      RABBITMQ_ADVANCED_CONFIG_FILE: join(folder, 'advanced.config'),
      RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, 'enabled_plugins'),
      RABBITMQ_MNESIA_BASE: join(folder, 'data'),
      RABBITMQ_LOG_BASE: folder,
      RABBITMQ_LOGS: '-',
    },
    command: [
      'sh',
      '-c',
      'epmd & until epmd -names; do kill -0 $! || exit; sleep 0.1; done; exec "$0"',
      join(root, 'lib/rabbitmq/bin/rabbitmq-server'),
    ],
  });
  const server = await launch({ name: 'RabbitMQ', portCount: 3, ready: /Server startup complete/, plan });
  return { ...server, url: `amqp://${HOST}:${server.ports[0]}` };
}
