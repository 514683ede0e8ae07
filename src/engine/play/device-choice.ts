/** Which of PortAudio's devices are offered, and which one a name means. */
import type { NativeDevice } from '../../system/addon-types.ts';
import { QrtError } from '../../system/errors.ts';

export interface DeviceChoice {
  /** A device's name, or a part of it; the system's choice by default. */
  readonly device?: string;
  /** A host API's name, or a part of it, such as `MME` or `JACK`. WASAPI by default on Windows. */
  readonly hostApi?: string;
}

/** What MME and DirectSound call whichever device is the default. */
const DEFAULT_ALIAS = /^(Microsoft Sound ?Mapper|Primary Sound Driver)/i;

const contains = (name: string, part: string): boolean =>
  name.toLowerCase().includes(part.toLowerCase());
const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

export function hostApisOf(devices: readonly NativeDevice[]): string[] {
  return [...new Set(devices.map(({ hostApi }) => hostApi))];
}

/** Windows has each device under four host APIs, of which WASAPI answers soonest. */
export function offeredDevices(all: readonly NativeDevice[], hostApi?: string): NativeDevice[] {
  const apis = hostApisOf(all);
  const chosen = apis.find((name) => contains(name, hostApi || 'WASAPI'));
  if (hostApi && !chosen && all.length > 0) {
    throw new QrtError(`there is no host API "${hostApi}"; those with devices are ${quoted(apis)}`);
  }
  return all.filter((device) => !chosen || device.hostApi === chosen);
}

export function defaultAmong(offered: readonly NativeDevice[]): NativeDevice | undefined {
  return (
    offered.find(({ isDefault }) => isDefault) ??
    offered.find(({ isHostDefault }) => isHostDefault) ??
    offered[0]
  );
}

/** A name from another host API still finds its device: MME's are cut to 31 characters. */
export function chooseDevice(all: readonly NativeDevice[], choice: DeviceChoice): NativeDevice {
  const { device: wanted = '', hostApi } = choice;
  const offered = offeredDevices(all, hostApi);
  const usual = defaultAmong(offered);
  if (!usual) {
    throw new QrtError(
      'there is no sound device; connect one, or start the sound server (on Linux, PulseAudio and PipeWire also need their ALSA plug-in, such as libasound2-plugins)',
    );
  }
  if (!wanted) return usual;
  const among = (devices: readonly NativeDevice[]): NativeDevice | undefined =>
    devices.find(({ name }) => name === wanted) ??
    devices.find(({ name }) => contains(name, wanted));
  const found =
    among(offered) ?? (DEFAULT_ALIAS.test(wanted) ? usual : hostApi ? undefined : among(all));
  if (found) return found;
  const names = quoted(offered.map(({ name }) => name));
  throw new QrtError(`there is no sound device "${wanted}"; the devices are ${names}`);
}

/** ALSA's `default` is looked up anew each time it is opened, so it follows the system by itself. */
export function followsSystem({ hostApi, name }: NativeDevice): boolean {
  return hostApi === 'ALSA' && name === 'default';
}
