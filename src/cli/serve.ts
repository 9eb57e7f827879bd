import { Command } from 'commander';
import { closeOnSignal } from './close-on-signal.ts';
import { configOption, redisOption, withServerOptions, type ServerOptions } from './options.ts';
import { reloadOnSignal } from './reload-on-signal.ts';
import { addresses } from './welcome.ts';

interface ServeOptions extends ServerOptions {
  readonly config: string;
  readonly redis?: string;
}

export function serveCommand(): Command {
  const command = new Command('serve').description('run the gateway over the providers in a configuration');
  return withServerOptions(command.addOption(configOption()))
    .addOption(redisOption())
    .action(async (options: ServeOptions) => {
      const [{ loadConfig }, { ReloadingGateway }] = await Promise.all([
        import('../config/load-config.ts'),
        import('../reloading-gateway.ts'),
      ]);
      // The flag outranks the file, and the file outranks REDIS_URL.
      const byFlag = command.getOptionValueSource('redis') === 'cli';
      const redis = byFlag ? { redis: options.redis } : { defaultRedis: options.redis };
      const gateway = await ReloadingGateway.open(() =>
        loadConfig(options.config, { ...redis, vocabularies: options.vocab }),
      );
      closeOnSignal(() => gateway.close());
      console.log(addresses(await gateway.listen(options)));
      reloadOnSignal(() => gateway.reload());
    });
}
