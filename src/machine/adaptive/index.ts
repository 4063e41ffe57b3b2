export { classic as adaptive } from '../classic';
