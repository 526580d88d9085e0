export interface BackendInfo {
  kind: "gpu" | "cpu";
  adapter: string;
  /** True for a WebGPU adapter that runs on the CPU, such as SwiftShader or lavapipe. */
  software: boolean;
}

export interface SelfTestCheck {
  name: string;
  passed: boolean;
  detail: string;
}
