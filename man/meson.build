install_man(run_command('sh', '-c', 'ls *.[157]', check: true).stdout().split())
