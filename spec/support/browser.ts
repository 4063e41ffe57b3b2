import { chromium } from 'playwright-core';
import which from 'which';

export const openBrowser = () =>
  chromium.launch({ executablePath: which.sync('chromium'), args: ['--disable-quic'] });
