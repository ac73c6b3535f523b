export const losses = ['squared', 'hinge'] as const;
export type Loss = (typeof losses)[number];
