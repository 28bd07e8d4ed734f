function reply = worker_link(action, entries)
% Keeps the one worker of this session. ACTION is 'ask' for a new request, 'answer' within one, or 'abandon' after it.
  persistent pipe number state
  if strcmp(action, 'abandon')
    if strcmp(state, 'waiting')
      state = 'moving';
      write_message(pipe, number, {'op', 'cancel'});
      state = 'idle';
    end
    return
  end
  if strcmp(action, 'ask')
    % A message that was cut off halfway leaves no way to find the next.
    if ~strcmp(state, 'idle') || ~pipe.alive()
      if ~isempty(pipe)
        pipe.stop();
      end
      pipe = [];
      state = 'moving';
      pipe = start_worker();
      number = 0;
      mlock();
    end
    number = mod(number + 1, 2^31);
  elseif ~strcmp(state, 'waiting')
    error('qbd:invalid', 'the function of the level must not call qbd itself');
  end
  state = 'moving';
  write_message(pipe, number, entries);
  id = -1;
  % Any other number is that of a request which was interrupted.
  while id ~= number
    state = 'waiting';
    first = pipe.read(1, 'uint8');
    if isempty(first) || first ~= '.'
      state = 'moving';
      [id, reply] = read_message(pipe, first);
    end
  end
  if strcmp(reply.status, 'level')
    state = 'waiting';
  else
    state = 'idle';
  end
end
