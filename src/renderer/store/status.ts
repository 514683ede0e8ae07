import { create } from 'zustand';
import { sync } from '../link/session.ts';
import { useApp } from './app-store.ts';

/** What this window's last edit did besides what was asked. It stands until something else happens. */
export const useRemark = create<{ readonly text: string }>(() => ({ text: '' }));

const forget = (): void => useRemark.setState({ text: '' });
sync.subscribe(forget);
useApp.subscribe(({ log }, before) => log !== before.log && forget());
