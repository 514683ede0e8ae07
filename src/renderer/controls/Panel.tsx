import type { ComponentProps, ReactNode } from 'react';

interface PanelProps extends ComponentProps<'section'> {
  readonly title: string;
  readonly tools?: ReactNode;
}

export function Panel({ title, tools, className = '', children, ...rest }: PanelProps): ReactNode {
  return (
    <section className={`panel ${className}`} aria-label={title} {...rest}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}
